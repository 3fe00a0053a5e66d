"""The rectangle of patches, and arrays of their colours."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

Colors = NDArray[np.bool_]


@dataclass(frozen=True)
class World:
    """A rectangle of patches, numbered row by row from the top left."""

    width: int
    height: int
    wrap_x: bool
    wrap_y: bool
    min_pxcor: int
    min_pycor: int

    def __post_init__(self) -> None:
        for name, corner, side in (
            ("min_pxcor", self.min_pxcor, self.width),
            ("min_pycor", self.min_pycor, self.height),
        ):
            if not -side < corner <= 0:
                raise ValueError(f"{name} must be from {1 - side} to 0, so that 0 is in the world.")

    @classmethod
    def of(cls, keywords: Mapping[str, Any]) -> Self:
        """From `FurModel`'s keywords. A side whose corner is not among them is centred."""
        width, height = keywords["width"], keywords["height"]
        x, y = keywords.get("min_pxcor"), keywords.get("min_pycor")
        corner = centred(width) if x is None else x, centred(height) if y is None else y
        return cls(width, height, keywords["wrap_x"], keywords["wrap_y"], *corner)

    @property
    def size(self) -> int:
        return self.width * self.height

    @property
    def bounds(self) -> tuple[int, int, int, int]:
        """NetLogo's min-pxcor, max-pxcor, min-pycor and max-pycor."""
        x, y = self.min_pxcor, self.min_pycor
        return x, x + self.width - 1, y, y + self.height - 1

    def coordinates(self, patch: int) -> tuple[int, int]:
        """NetLogo's pxcor and pycor of a patch."""
        row, column = divmod(patch, self.width)
        return self.min_pxcor + column, self.min_pycor + self.height - 1 - row


def centred(side: int) -> int:
    """The lowest coordinate along a side that has patch 0 in its middle."""
    return -(side // 2)


def as_colors(colors: ArrayLike, shape: tuple[int, ...] | None = None) -> Colors:
    """Check a user's array of colours."""
    array = np.asarray(colors)
    if array.shape != shape if shape else array.ndim != 2 or not array.size:
        raise ValueError(
            f"colors must have the shape {shape or '(rows, columns)'}, not {array.shape}."
        )
    if array.dtype != bool and not (array.dtype.kind in "iuf" and np.isin(array, (0, 1)).all()):
        raise ValueError("colors must hold only True or 1 (white) and False or 0 (black).")
    # A copy with only the bytes 0 and 1: the bool arrays that Pillow makes hold 255.
    return np.not_equal(array.view(np.uint8) if array.dtype == bool else array, 0, order="C")
