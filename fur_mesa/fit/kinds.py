"""Naming the pattern in a photo, or saying why it has none."""

from dataclasses import dataclass

import numpy as np
from PIL import Image
from scipy import ndimage
from skimage.measure import regionprops
from skimage.morphology import isotropic_closing

from fur_mesa.fit.tones import FINEST, Tones, read_tones
from fur_mesa.fit.traits import Traits, measure_traits
from fur_mesa.support.world import Colors

_ALIGNED = 0.5  # the alignment of stripes, as in `describe`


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
    def repeats(self) -> float:
        return float(np.sqrt(self.tones.shade.size) / self.traits.waves.period)

    @property
    def regular(self) -> bool:
        waves = self.traits.waves
        return waves.drift < 1 or waves.alignment > _ALIGNED


def look(image: Image.Image) -> Sight:
    if min(image.size) < 12:
        raise NoPattern(f"{image.width} x {image.height} pixels are too few")
    tones = read_tones(image)
    if tones.contrast < 3 or tones.light.all() or not tones.light.any():
        raise NoPattern("the picture is plain, or changes only smoothly")
    traits = measure_traits(tones.light)
    sight = Sight(tones, traits, *_kind(tones, traits))

    waves = traits.waves
    wavy = waves.alignment > _ALIGNED or waves.drift < 0.2
    if waves.period * tones.scale < FINEST or tones.purity < (0.6 if wavy else 0.71):
        raise NoPattern("the picture has only grain or soft blotches")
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
    if alignment > _ALIGNED + 0.4 * (roundness - 0.5):
        return "stripes", None
    if (marks := _rosettes(tones, traits.waves.period)) is not None:
        return "rosettes", marks
    if roundness < 0.5:
        return "maze", None
    marks = tones.light == light
    return f"{'light' if light else 'dark'} {'polygons' if marks.mean() > 0.52 else 'spots'}", marks


def _rosettes(tones: Tones, period: float) -> Colors | None:
    """Whole rosettes, if many of the dark marks are rings or arcs round a lighter heart."""
    # The heart is often darker than the ground, which helps to join the arcs. Closing wider gaps
    # may join solid spots by chance, so more must then be hollow.
    for gap, least in ((0.05, 0.14), (0.2, 0.4), (0.35, 0.5)):
        joined = isotropic_closing(np.pad(tones.shade < 0.7, 20), gap * period)[20:-20, 20:-20]
        marks = ndimage.binary_fill_holes(joined)
        hollow, rings = 0.0, 0
        for region in regionprops(ndimage.label(marks)[0]):
            if region.area < period**2 / 10 or region.axis_major_length > 3 * period:
                continue
            if region.solidity > 0.75:
                depth = ndimage.distance_transform_edt(np.pad(region.image_convex, 1))[1:-1, 1:-1]
                heart = (tones.shade[region.slice][depth > 0.6 * depth.max()] > 0.4).mean()
                hollow, rings = hollow + heart * region.area, rings + (heart > 0.25)
                marks[region.slice] |= region.image_convex
        if rings >= 3 and hollow > least * marks.sum():
            return marks
    return None
