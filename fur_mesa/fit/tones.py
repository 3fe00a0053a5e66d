"""Reading a photo in two tones, whatever its light."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PIL import Image
from scipy import ndimage
from skimage.color import rgb2lab
from skimage.filters import threshold_otsu

from fur_mesa.fit.opening import hex_color
from fur_mesa.fit.waves import measure_waves
from fur_mesa.support.world import Colors

Array = NDArray[Any]

PERIOD = 26  # every photo is resized to about this many pixels for each repeat of its pattern
FINEST = 3.5  # pixels of the photo for each repeat. Anything finer is grain.
SIDE = 640  # the most pixels along a side that are looked at


@dataclass(frozen=True)
class Tones:
    """A resized photo. `shade` is 0 where it has the local dark tone, and 1 at the light one."""

    rgb: Array
    shade: Array
    scale: float  # pixels of the photo for each of these
    contrast: float  # between the two tones, in Lab units, of which black to white has 100
    coverage: float  # the share of the photo that has much of that contrast
    purity: float  # the share of its variance that two tones explain. A blur of noise has 0.64.

    @property
    def light(self) -> Colors:
        return self.shade > 0.5

    def color(self, where: Colors) -> str:
        return hex_color(np.median(self.rgb[where], axis=0))


def read_tones(image: Image.Image) -> Tones:
    scale = max(1, max(image.size) / SIDE)
    values = _strongest_channel(resized(image, scale), min(image.size) / scale / 5)
    period = scale * measure_waves(values - blur(values, max(values.shape) / 6)).period

    scale = max(period / PERIOD, max(image.size) / SIDE)
    period /= scale
    rgb = resized(image, scale)
    values = blur(_strongest_channel(rgb, period), period / 32)
    detail = values - blur(values, 0.75 * period)
    strength = _strength(detail, period)
    usual = np.quantile(strength, 0.8) + 1e-6
    detail /= np.maximum(strength, usual / 3)
    light = detail > threshold_otsu(detail)
    # The cut goes halfway between the two tones nearby, so that thin lines stay thin.
    for _ in range(3):
        low, high = (_local_mean(values, side, 0.7 * period) for side in (~light, light))
        gap = np.maximum(high - low, np.quantile(high - low, 0.8) / 3 + 1e-6)
        # Where there is no pattern, all is of the commoner tone.
        shade = 1 - (high - values) / gap if light.mean() > 0.5 else (values - low) / gap
        light = shade > 0.5

    purity = 1 - np.mean((shade - light) ** 2) / (shade.var() + 1e-9)
    coverage = np.mean(_strength(values - blur(values, period / 2), period / 2) > usual / 2)
    return Tones(rgb, shade, scale, float(np.median(gap)), float(coverage), float(purity))


def resized(image: Image.Image, scale: float) -> Array:
    width, height = (max(2, round(side / scale)) for side in image.size)
    return np.asarray(image.resize((width, height), Image.Resampling.BICUBIC, reducing_gap=3))


def blur(values: Array, radius: float) -> Array:
    if radius < 4:
        return ndimage.gaussian_filter(values, radius, axes=(0, 1), truncate=3)
    for _ in range(3):  # three box blurs are nearly a Gaussian, and as quick at any radius
        values = ndimage.uniform_filter(values, 2 * round(radius - 0.5) + 1, axes=(0, 1))
    return values


def _strength(detail: Array, radius: float) -> Array:
    """The root mean square around each pixel."""
    return np.sqrt(abs(blur(detail**2, radius)))  # rounding can leave a box blur just below 0


def _strongest_channel(rgb: Array, period: float) -> Array:
    """The mix of lightness and hue in which details of about this size stand out most."""
    lab = rgb2lab(rgb.astype(np.float32) / 255)
    detail = (blur(lab, period / 16) - blur(lab, period / 2)).reshape(-1, 3)
    mix = np.linalg.eigh(detail.T @ detail)[1][:, -1]
    return lab @ (mix if mix[0] >= 0 else -mix)


def _local_mean(values: Array, where: Colors, radius: float) -> Array:
    """The mean of the chosen values nearby, tending to that of them all where none is near."""
    overall = values[where].mean() if where.any() else values.mean()
    weights = where.astype(np.float32)
    return (blur(values * weights, radius) + 0.002 * overall) / (blur(weights, radius) + 0.002)
