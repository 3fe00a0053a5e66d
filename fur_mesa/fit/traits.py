"""What a two-tone pattern is like, whatever its scale and angle. Photos and coats share these."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

from fur_mesa.fit.waves import Waves, measure_waves
from fur_mesa.support.world import Colors

Array = NDArray[Any]

_ROUND = 3.2  # a region's length over its width, at which it is as much a line as a spot


@dataclass(frozen=True)
class Traits:
    waves: Waves
    light: float  # the share of the area
    roundness: tuple[float, float]  # the share of the dark area that is in spots, then of the light
    outline: float  # its length in one square period. Plain stripes have 2.

    def distance(self, other: "Traits") -> float:
        """0 for patterns that are alike, and about 1 for each trait that plainly differs."""
        return math.hypot(
            (self.light - other.light) / 0.15,
            (self.waves.alignment - other.waves.alignment) / 0.25,
            (self.waves.focus - other.waves.focus) / 0.5,
            (self.roundness[0] - other.roundness[0]) / 0.45,
            (self.roundness[1] - other.roundness[1]) / 0.45,
            (self.outline - other.outline) / 1.5,
        )


def measure_traits(light: Colors, rosettes: Colors | None = None) -> Traits:
    """It is whole rosettes that repeat, not their pieces, so those are measured if given."""
    if rosettes is not None:
        pieces = _roundness(~light), 0.0  # which tells broken rings from whole ones
        return replace(measure_traits(~rosettes), light=float(light.mean()), roundness=pieces)
    waves = measure_waves(light)
    # A line at any angle crosses rows and columns 4 / pi times its length, on average.
    crossings = np.diff(light).mean() + np.diff(light.T).mean()
    return Traits(
        waves,
        float(light.mean()),
        (_roundness(~light), _roundness(light)),
        float(crossings * np.pi / 4 * waves.period),
    )


def spacing(marks: Colors) -> float:
    """The distance between marks, were as many as these set out in a honeycomb."""
    areas = np.bincount(ndimage.label(marks)[0].ravel())[1:]
    if not areas.size:
        return math.inf
    sizes = areas / np.median(areas[areas > np.average(areas, weights=areas) / 4])
    # Specks, and the stumps at the edges, count for less than one mark. Marks that touch are more.
    number = np.maximum(np.minimum(2 * sizes, 1), sizes / 1.25).sum()
    return math.sqrt(marks.size / number * 2 / math.sqrt(3))


def _roundness(mask: Colors) -> float:
    labels, count = ndimage.label(mask)
    if not count or mask.all():
        return 0.0
    areas = np.bincount(labels.ravel())[1:]
    depths = np.zeros(count + 1)
    np.maximum.at(depths, labels.ravel(), ndimage.distance_transform_edt(mask).ravel())
    lengths = areas / (2 * depths[1:]) ** 2
    return float(np.average(1 / (1 + (lengths / _ROUND) ** 4), weights=areas))
