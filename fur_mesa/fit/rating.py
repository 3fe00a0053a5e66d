"""How much each place of a photo is like a coat, at each scale.

Leaves, grass and rocks are busy too, but they have every tone and details of every size. A coat has
two tones, and marks of one size that go on evenly. It is also the photo's subject: large, near the
middle, and unlike the scenery at the edges. The rating adds up these cues.
"""

from collections.abc import Iterator

import numpy as np
from PIL import Image
from scipy import ndimage
from skimage.color import rgb2lab

from fur_mesa.fit.filters import TINY, Array, blur, local_mean, shrunk, strength, stretched

PERIOD = 10  # pixels. The photo is shrunk step by step, until its pattern has this period.
_STEP = 2**0.5
_FINEST = 4.5  # pixels of the photo for each repeat. Finer marks can't be told from grain.
_MOST, _USUAL, _FEWEST = 120, 25, 6  # repeats across a photo

# Blurs, in pixels. Each wipes out what it is named for, and little that is larger.
_GRAIN, _MARKS = PERIOD / 10, PERIOD / 3
_PATTERN = 0.45 * PERIOD  # no trace of the marks is left
_WINDOW = 0.4 * PERIOD  # in the halved maps, so that it takes in about three marks across

# Lab units. Differences below these say nothing.
_FLAT, _FAINT = 0.1, 1.5
_LEAF_GREEN = 20  # on the axis from red to green
_TAWNY = 25  # on the axis from blue to yellow, with half as much red

# What each cue is worth, beside the logarithm of the marks' contrast. They were chosen by trial,
# with `python -m benchmarks.fit_photos` as the judge.
_WEIGHTS = {
    "contrast": 1, "grain": -0.5, "blotches": -0.25, "two tones": 3, "unevenness": -5,
    "green": -1, "tawny": 0.3, "unlike the edges": 2.5, "off centre": -0.3, "small": -0.25,
}  # fmt: skip

_THUMBNAIL = 160  # pixels along a side, which are plenty for counting colours
_EDGES = 0.85  # of the way from the middle, where the scenery is taken to begin
_BINS = np.array([10, 32, 32])  # of Lab's axes. Lightness has few, since the light varies.
_LAB_LEAST, _LAB_RANGE = np.array([0, -64, -64]), np.array([100, 128, 128])


def rate_scales(image: Image.Image) -> Iterator[tuple[float, Array]]:
    """Each scale, in pixels of the photo for each that was rated, with its map at half the size."""
    scale = max(_FINEST, max(image.size) / _MOST) / PERIOD
    first = max(1, scale)
    lab = rgb2lab(shrunk(image, first).astype(np.float32) / 255)
    lightness, *hues = (Image.fromarray(lab[..., axis].copy()) for axis in range(3))
    novelty = unlike_edges(image)
    while min(image.size) / scale > _FEWEST * PERIOD:
        cues = _pattern_cues(shrunk(lightness, scale / first))
        shape = cues["contrast"].shape
        red, yellow = (
            blur(stretched(shrunk(hue, 2 * scale / first), shape), _WINDOW) for hue in hues
        )
        y, x = _from_middle(shape)
        cues |= {
            "green": np.clip(-red / _LEAF_GREEN, 0, 1),
            "tawny": np.clip(np.minimum(2 * red, yellow) / _TAWNY, 0, 1),
            "unlike the edges": blur(stretched(novelty, shape), _WINDOW),
            "off centre": x**2 + y**2,
            "small": np.log(max(1, np.sqrt(image.width * image.height) / scale / PERIOD / _USUAL)),
        }
        rating = sum((_WEIGHTS[name] * cue for name, cue in cues.items()), np.zeros(shape))
        yield scale, blur(rating.astype(np.float32), _WINDOW)
        scale *= _STEP


def _pattern_cues(lightness: Array) -> dict[str, Array]:
    """For marks that are `PERIOD` apart."""

    def halved(values: Array) -> Array:
        return np.asarray(Image.fromarray(values).reduce(2))

    def nearby(values: Array) -> Array:
        return blur(halved(values), _WINDOW)

    smooth, ground = blur(lightness, _GRAIN), blur(lightness, _PATTERN)
    crisp = blur(lightness, _GRAIN / _STEP)
    tones = (local_mean(lightness, (crisp > ground) == side, _PATTERN) for side in (False, True))
    light = (2 * crisp > sum(tones)).astype(np.float32)
    seen, read = lightness - ground, light - blur(light, _PATTERN)
    explained = nearby(seen * read) ** 2 / (nearby(read**2) + TINY)

    marks = smooth - blur(lightness, _MARKS)
    contrast = np.log(np.sqrt(blur(halved(marks**2), _MARKS / 2)) + _FLAT)
    usual = blur(contrast, _WINDOW)
    blotches = strength(halved(ground) - blur(halved(lightness), PERIOD / 2), _WINDOW)
    return {
        "contrast": usual,
        "grain": np.log(np.sqrt(abs(nearby((lightness - smooth) ** 2))) + _FLAT),
        "blotches": np.log(blotches + _FAINT),
        "two tones": explained / (nearby(seen**2) + _FLAT),
        "unevenness": np.sqrt(abs(blur(contrast**2, _WINDOW) - usual**2)),
    }


def unlike_edges(image: Image.Image) -> Array:
    """From 0.5 for a colour that the photo's edges lack, to -0.5 for one that only they have."""
    lab = rgb2lab(shrunk(image, max(image.size) / _THUMBNAIL))
    places = np.clip((lab - _LAB_LEAST) / _LAB_RANGE * _BINS, 0, _BINS - 1).astype(np.intp)
    bins = np.ravel_multi_index(tuple(np.moveaxis(places, 2, 0)), _BINS.tolist())
    at_edge = np.maximum(*map(abs, _from_middle(bins.shape))) > _EDGES

    def share(where: Array) -> Array:
        counts = np.bincount(bins[where], minlength=_BINS.prod()) / max(1, where.sum())
        return ndimage.gaussian_filter(counts.reshape(_BINS), 1).ravel()[bins]

    within = share(~at_edge)
    return within / (within + share(at_edge)) - 0.5


def _from_middle(shape: tuple[int, ...]) -> tuple[Array, ...]:
    """Each place's row and column, from -1 to 1."""
    return tuple(np.meshgrid(*(np.linspace(-1, 1, side) for side in shape), indexing="ij"))
