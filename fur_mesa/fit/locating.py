"""Finding an animal's patterned area in a photo.

Leaves, grass and rocks are busy too, but they have every tone and details of every size. A coat has
two tones, and marks of one size that go on evenly. Every place is rated for this at every scale.
"""

from typing import NamedTuple

import numpy as np
from PIL import Image
from scipy import ndimage
from skimage.color import rgb2lab

from fur_mesa.fit.filters import TINY, Array, blur, local_mean, shrunk, strength, stretched
from fur_mesa.fit.opening import Box
from fur_mesa.space.world import Colors

COAT = 2.8
SURE_COAT = 3
_RIM = 2.25
_SPREAD = 1.3

_PERIOD = 10  # pixels. The photo is shrunk step by step, until its pattern has this period.
_STEP = 2**0.5
_FINEST = 6  # pixels of the photo for each repeat. Finer marks can't be told from grain.
_SIDE = 1300  # the most pixels along a side, and so at most 130 repeats across a photo
_MAP_SIDE = 320
_FEWEST = 4  # repeats across a photo

_TWO_TONES = 3.5
_EVENNESS = 5
_LEAF_GREEN = 20  # on Lab's axis from red to green
_LEAVES = 1
_FAINT = 1.5  # Lab units of lightness that the eye can just tell apart


class Area(NamedTuple):
    inside: Colors  # a small map of the photo
    period: float  # roughly, in pixels of the photo
    rating: float  # of its best place


def find_area(image: Image.Image) -> Area | None:
    """The area that is most like a coat, however little. A tiny picture has none."""
    levels = _rate_scales(image)
    if not levels:
        return None
    peak = max(float(rating.max()) for _, rating in levels)
    rim = max(peak - _SPREAD, min(_RIM, peak - (COAT - _RIM)))
    core = max(rim, min(COAT, peak))

    shape = shrunk(image, max(1, max(image.size) / _MAP_SIDE)).shape
    best, most = (0, np.zeros(0)), -1.0
    for level, (scale, rating) in enumerate(levels):
        labels = ndimage.label(rating > rim)[0]
        for label in np.unique(labels[(rating >= core) & (labels > 0)]):
            # Between the number of marks, which favours a face, and the area, which favours chance.
            weight = (rating - rim)[labels == label].sum() * scale**2
            if weight > most:
                best, most = (level, labels == label), weight
    level, seed = best
    # Marks grow and shrink over a body, so the area goes on in the next scales.
    near = levels[max(0, level - 1) : level + 2]
    marked = np.max([stretched(rating, shape) for _, rating in near], axis=0) > rim
    inside = ndimage.binary_propagation(stretched(seed, shape) > 0.5, mask=marked)
    # A place is rated by all that is near it, so the coat reaches a little farther than its rating.
    period = levels[level][0] * _PERIOD
    reach = period / 3 * shape[1] / image.width
    inside = ndimage.distance_transform_edt(~ndimage.binary_fill_holes(inside)) <= reach
    # Legs, tails and necks have marks of their own, so only the thick parts are kept.
    depth = ndimage.distance_transform_edt(np.pad(inside, 1, "edge")).clip(0, min(shape[:2]))[
        1:-1, 1:-1
    ]
    thick = 0.4 * depth.max()
    inside &= ndimage.distance_transform_edt(depth < thick) <= thick + reach
    return Area(inside, period, peak)


def _rate_scales(image: Image.Image) -> list[tuple[float, Array]]:
    """Each scale, in pixels of the photo for each that was rated, with its map of ratings."""
    first = max(1, max(image.size) / _SIDE)
    lab = rgb2lab(shrunk(image, first).astype(np.float32) / 255)
    lightness, redness = (Image.fromarray(lab[..., channel].copy()) for channel in (0, 1))
    levels = []
    scale = max(_FINEST / _PERIOD, max(image.size) / _SIDE)
    while min(image.size) / scale > _FEWEST * _PERIOD:
        rating = _rate(shrunk(lightness, scale / first), shrunk(redness, 2 * scale / first))
        levels.append((scale, rating))
        scale *= _STEP
    return levels


def _rate(lightness: Array, redness: Array) -> Array:
    """How much each place is like a coat whose marks are `_PERIOD` apart, at half the size."""
    reach = 0.45 * _PERIOD  # a blur that wipes out such marks, and little that is larger
    window = 0.4 * _PERIOD  # in the halved maps, so that it takes in about three marks across

    def halved(values: Array) -> Array:
        return np.asarray(Image.fromarray(values).reduce(2))

    def nearby(values: Array) -> Array:
        return blur(halved(values), window)

    smooth, ground = blur(lightness, _PERIOD / 14), blur(lightness, reach)
    light = smooth > ground
    light = 2 * smooth > local_mean(lightness, light, reach) + local_mean(lightness, ~light, reach)
    two_tones = light.astype(np.float32)
    seen, read = lightness - ground, two_tones - blur(two_tones, reach)
    purity = nearby(seen * read) ** 2 / (nearby(read**2) + TINY) / (nearby(seen**2) + 0.3)

    marks = blur(lightness, _PERIOD / 10) - blur(lightness, _PERIOD / 3)
    contrast = np.log(np.sqrt(blur(halved(marks**2), _PERIOD / 6)) + 0.1)
    usual = blur(contrast, window)
    unevenness = np.sqrt(abs(blur(contrast**2, window) - usual**2))
    blotches = strength(halved(ground) - blur(halved(lightness), _PERIOD / 2), window)
    leafy = np.clip(-blur(stretched(redness, usual.shape), window) / _LEAF_GREEN, 0, 1)

    grain = np.sqrt(abs(nearby((lightness - blur(lightness, _PERIOD / 10)) ** 2)))
    rating = usual - np.log(grain + 0.1) / 2 - np.log(blotches + _FAINT) / 4
    rating += _TWO_TONES * purity - _EVENNESS * unevenness
    return blur(rating - _LEAVES * leafy, window)


def largest_box(inside: Colors) -> Box:
    """The largest box that lies almost wholly inside, and is at most twice as long as wide."""
    best, most = (0, 0, 1, 1), 0.0
    rows, columns = inside.shape
    totals = np.pad(inside.cumsum(axis=0).cumsum(axis=1), [(1, 0), (1, 0)])
    sides = np.unique(np.geomspace(1, max(rows, columns), 50).round().astype(int)).tolist()
    for high in (side for side in sides if side <= rows):
        for wide in (side for side in sides if high / 2 <= side <= min(2 * high, columns)):
            within = totals[high:, wide:] - totals[:-high, wide:] - totals[high:, :-wide]
            within += totals[:-high, :-wide]
            worth = int(within.max()) - 4 * (high * wide - int(within.max()))
            if worth > most:
                top, left = divmod(int(within.argmax()), within.shape[1])
                best, most = (left, top, left + wide, top + high), worth
    return best
