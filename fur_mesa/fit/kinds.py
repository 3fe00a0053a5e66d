"""Naming the pattern in a photo, or saying why it has none."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PIL import Image
from scipy import ndimage
from skimage.measure import regionprops
from skimage.morphology import isotropic_closing

from fur_mesa.fit.tones import FINEST, Tones, read_tones
from fur_mesa.fit.traits import Traits, measure_traits, spacing
from fur_mesa.support.values import unknown
from fur_mesa.support.world import Colors

KINDS = (
    "stripes", "maze", "dark spots", "light spots", "dark polygons", "light polygons", "rosettes",
)  # fmt: skip

_ALIGNED = 0.5  # the alignment of stripes, as in `describe`
_SOLID = 0.75  # the share of its convex hull that one rosette fills, and a chance cluster does not


class NoPattern(ValueError):
    """A picture in which nothing repeats."""

    def __init__(self, reason: str) -> None:
        super().__init__(
            f"No repeating pattern was found: {reason}. Crop the picture to a part that is all "
            "coat, with at least three stripes or spots across."
        )


@dataclass(frozen=True)
class Sight:
    """What a photo shows. `marks` are whole spots, polygons or rosettes, if it has such."""

    tones: Tones
    traits: Traits
    kind: str
    marks: Colors | None

    @property
    def period(self) -> float:
        """Small dots and thin lines mislead the spectrum, so counting them bounds it."""
        period = self.traits.waves.period
        if self.marks is None:
            # Stripes have two sides each. Broken ones lack some outline, and so seem farther apart.
            apart = 2 * period / self.traits.outline
            return min(max(period, (0.9 - 0.3 * max(self.traits.roundness)) * apart), 3 * period)
        apart = spacing(self.marks)  # a honeycomb's period is 0.87 of this
        return min(max(period, 0.8 * apart), apart, 3 * period)

    @property
    def repeats(self) -> float:
        return float(np.sqrt(self.tones.shade.size) / self.period)

    @property
    def regular(self) -> bool:
        waves = self.traits.waves
        return waves.drift < 1 or waves.alignment > _ALIGNED


def checked_kind(kind: object) -> str | None:
    """One of `KINDS`, however it was typed."""
    if kind is None:
        return None
    name = " ".join(str(kind).lower().replace("-", " ").replace("_", " ").split())
    if name not in KINDS:
        raise ValueError(unknown("kind", str(kind), KINDS))
    return name


def as_kind(sight: Sight, kind: str) -> Sight:
    marks = None if kind in ("stripes", "maze") else sight.tones.light == kind.startswith("light")
    return sight if kind == sight.kind else Sight(sight.tones, sight.traits, kind, marks)


def look(image: Image.Image) -> Sight:
    if min(image.size) < 12:
        raise NoPattern(f"{image.width} x {image.height} pixels are too few")
    tones = read_tones(image)
    if tones.contrast < 3 or tones.light.all() or not tones.light.any():
        raise NoPattern("the picture is plain, or changes only smoothly")
    traits = measure_traits(tones.light)
    wavy = traits.waves.alignment > _ALIGNED or traits.waves.drift < 0.2
    if traits.waves.period * tones.scale < FINEST or tones.purity < (0.6 if wavy else 0.71):
        raise NoPattern("the picture has only grain or soft blotches")

    kind, marks = _kind(tones, traits)
    if kind == "rosettes":
        traits = measure_traits(tones.light, marks)
    sight = Sight(tones, traits, kind, marks)
    if sight.repeats < 2.3:
        raise NoPattern("the picture has only a few large shapes")
    if not sight.regular and not 0.2 < traits.light < 0.8:
        raise NoPattern("its marks are scattered by chance, and the rule spaces them evenly")
    return sight


def _kind(tones: Tones, traits: Traits) -> tuple[str, Colors | None]:
    # The colour that is in spots, if either is: the other is the net or ground between them.
    light = traits.roundness[1] > traits.roundness[0]
    roundness, alignment = max(traits.roundness), traits.waves.alignment
    # Short dashes in line are stripes, and stretched spots are not.
    if alignment > _ALIGNED + 0.3 * (roundness - 0.5):
        return "stripes", None
    if (marks := _rosettes(tones, traits.waves.period)) is not None:
        return "rosettes", marks
    if roundness < 0.5:
        return "maze", None
    marks = tones.light == light
    return f"{'light' if light else 'dark'} {'polygons' if marks.mean() > 0.52 else 'spots'}", marks


def _rosettes(tones: Tones, period: float) -> Colors | None:
    """Whole rosettes, if many of the dark marks are rings or arcs round a lighter heart."""
    dark, pad = ~tones.light, round(period)
    best, most = None, 0.0
    # Closing wider gaps between arcs may join solid spots by chance, so more must then be hollow.
    for gap, least in ((0.05, 0.2), (0.15, 0.35), (0.22, 0.45)):
        joined = isotropic_closing(np.pad(dark, pad), gap * period)[pad:-pad, pad:-pad]
        marks = regionprops(ndimage.label(ndimage.binary_fill_holes(joined))[0])
        sample = marks[:: 1 + len(marks) // 100]
        scores = np.array([_hollowness(mark, tones.shade, period) for mark in sample])
        if (scores > 0.4).sum() >= 3:
            hollow = np.average(scores, weights=[mark.area for mark in sample])
            if hollow > max(least, most):
                best, most = marks, hollow
    if best is None:
        return None
    whole = np.zeros_like(dark)
    for mark in best:
        whole[mark.slice] |= mark.image_convex if mark.solidity > _SOLID else mark.image
    return whole


def _hollowness(mark: Any, shades: NDArray[Any], period: float) -> float:
    """From 0 to 1. However blurred, a solid spot is darkest at its heart, and a ring is not."""
    if mark.area < period**2 / 10 or mark.axis_major_length > 3 * period or mark.solidity < _SOLID:
        return 0
    hull, shade = mark.image_convex, shades[mark.slice]
    depth = ndimage.distance_transform_edt(np.pad(hull, 1))[1:-1, 1:-1]
    lift = shade[depth > 0.6 * depth.max()].mean() - np.quantile(shade[hull], 0.25)
    return float(np.clip((lift - 0.1) / 0.3, 0, 1))
