"""From radii and a world to each patch's inner ellipse and ring."""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fur_mesa.parameters import RADII

MAX_REACH = 1_000

Colors = NDArray[np.bool_]
Indices = NDArray[np.intp]


def as_colors(colors: ArrayLike, shape: tuple[int, int] | None = None) -> Colors:
    """Check a user's array of colours."""
    array = np.asarray(colors)
    if array.ndim != 2 or not array.size or array.shape != (shape or array.shape):
        raise ValueError(
            f"colors must have the shape {shape or '(rows, columns)'}, not {array.shape}."
        )
    if array.dtype != bool and not (array.dtype.kind in "iuf" and np.isin(array, (0, 1)).all()):
        raise ValueError("colors must hold only True or 1 (white) and False or 0 (black).")
    # A copy with only the bytes 0 and 1: the bool arrays that Pillow makes hold 255.
    return np.not_equal(array.view(np.uint8) if array.dtype == bool else array, 0, order="C")


class ImpossibleNeighborhood(ValueError):
    """Radii that NetLogo's setup refuses too: a radius of 0, or an empty ring."""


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


@dataclass(frozen=True)
class Neighborhood:
    """The shape that every patch sees around itself.

    An ellipse is kept as its half-height at each distance |dx| = 0, 1, 2... from the centre.
    `whole` is the inner and outer ellipses together, so the ring is `whole` without `inner`.
    """

    world: World
    inner: tuple[int, ...]
    whole: tuple[int, ...]

    @classmethod
    def from_quadrants(cls, world: World, inner: Colors, ring: Colors) -> "Neighborhood":
        """Build from two masks indexed [|dy|, |dx|]."""
        heights = (mask.sum(axis=0).tolist() for mask in (inner, inner | ring))
        return cls(world, *(tuple(n - 1 for n in column if n) for column in heights))

    def columns(self, shape: tuple[int, ...]) -> list[tuple[int, int, int]]:
        """`inner` or `whole` as vertical runs (dx, first dy, last dy) that meet no patch twice."""
        world = self.world
        left, right = _span(len(shape) - 1, world.width, world.wrap_x)
        return [
            (dx, *_span(shape[abs(dx)], world.height, world.wrap_y))
            for dx in range(left, right + 1)
        ]

    @cached_property
    def sizes(self) -> tuple[int, int]:
        """The most patches that an inner set and a ring hold."""
        inner, whole = (
            sum(last - first + 1 for _, first, last in self.columns(shape))
            for shape in (self.inner, self.whole)
        )
        return inner, whole - inner

    @property
    def links(self) -> int:
        """The most entries in all patches' neighbour lists together."""
        return self.world.size * sum(self.sizes)

    @cached_property
    def offsets(self) -> tuple[Indices, Indices]:
        """The inner set and the ring, each as an array of dy above an array of dx."""
        inner, whole = (
            {(dy, dx) for dx, first, last in self.columns(shape) for dy in range(first, last + 1)}
            for shape in (self.inner, self.whole)
        )
        first, second = (np.array([*s], np.intp).reshape(-1, 2).T for s in (inner, whole - inner))
        return first, second

    def of(self, patch: int) -> tuple[list[int], list[int]]:
        """The numbers of the patches in one patch's inner set and ring, in rising order."""
        world = self.world
        row, column = divmod(patch, world.width)

        def members(offsets: Indices) -> list[int]:
            rows, columns = offsets[0] + row, offsets[1] + column
            found = rows % world.height * world.width + columns % world.width
            if not world.wrap_x:
                found[(columns < 0) | (columns >= world.width)] = -1
            if not world.wrap_y:
                found[(rows < 0) | (rows >= world.height)] = -1
            return np.sort(found[found >= 0]).tolist()

        return members(self.offsets[0]), members(self.offsets[1])

    def differences(self, colors: Colors, ratio: float) -> NDArray[Any]:
        """Activators - ratio * inhibitors at every patch, to look at. The engines don't use it."""
        world, x, y = self.world, len(self.whole), self.whole[0] + 1
        padded = np.pad(colors, ((y, y), (0, 0)), "wrap" if world.wrap_y else "constant")
        padded = np.pad(padded, ((0, 0), (x, x)), "wrap" if world.wrap_x else "constant")
        totals = padded.cumsum(axis=0, dtype=np.int32)

        def count(shape: tuple[int, ...]) -> NDArray[np.int32]:
            white = np.zeros(colors.shape, np.int32)
            for dx, first, last in self.columns(shape):
                white += totals[y + last :, x + dx :][: world.height, : world.width]
                white -= totals[y + first - 1 :, x + dx :][: world.height, : world.width]
            return white

        activators = count(self.inner)
        return activators - float(ratio) * (count(self.whole) - activators)


@lru_cache(maxsize=64)
def ellipses(world: World, *radii: float) -> Neighborhood:
    """The neighbourhood for the radii inner x, inner y, outer x and outer y."""
    for name, radius in zip(RADII, radii, strict=True):
        if radius * radius == 0:
            raise ImpossibleNeighborhood(f"{name} is {radius}: raise it above 0.")
    inner_x, inner_y, outer_x, outer_y = map(float, radii)
    dx = _distances("x", max(inner_x, outer_x), world.width, world.wrap_x)
    dy = _distances("y", max(inner_y, outer_y), world.height, world.wrap_y)[:, np.newaxis]

    def inside(a: float, b: float) -> Colors:
        with np.errstate(over="ignore"):
            return dx**2 / (a * a) + dy**2 / (b * b) <= 1  # in this form, to round as NetLogo does

    inner = inside(inner_x, inner_y)
    ring = inside(outer_x, outer_y) & ~inner
    # The middle patch sees least far: half the world, whether or not it wraps.
    if not ring[: world.height // 2 + 1, : world.width // 2 + 1].any():
        raise ImpossibleNeighborhood(
            f"The ring is empty: no patch of a {world.width} x {world.height} world is inside the "
            f"outer radii ({radii[2]}, {radii[3]}) and outside the inner ({radii[0]}, {radii[1]}). "
            "Raise outer_radius_x or outer_radius_y, lower an inner radius, or enlarge the world."
        )
    return Neighborhood.from_quadrants(world, inner, ring)


def _distances(axis: str, radius: float, side: int, wraps: bool) -> NDArray[np.float64]:
    """The distances along an axis that both the radius and the world allow."""
    reach = min(int(radius), side // 2 if wraps else side - 1)
    if reach > MAX_REACH:
        raise ValueError(
            f"A neighbourhood may reach {MAX_REACH} patches, not {reach}: "
            f"lower inner_radius_{axis} or outer_radius_{axis}."
        )
    return np.arange(reach + 1.0)


def _span(reach: int, side: int, wraps: bool) -> tuple[int, int]:
    """First and last offset. Round an even side, -side/2 and +side/2 are the same patch."""
    return -min(reach, (side - 1) // 2) if wraps else -reach, reach
