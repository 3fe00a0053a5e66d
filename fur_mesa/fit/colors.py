"""The colours of a photographed coat."""

import numpy as np

from fur_mesa.fit.catalogue import white_is_dark
from fur_mesa.fit.filters import Array, local_mean
from fur_mesa.fit.opening import hex_color
from fur_mesa.fit.reading import Reading
from fur_mesa.presets import Palette, ThreeColors, TwoColors
from fur_mesa.space.world import Colors

_LIT = 0.6  # the share of the coat that is taken to be out of the shade
_DIM = 30  # out of 255. The hue of anything darker is mostly noise.
_FLANK = 0.35  # the share of that which is surely flank, and not the pale belly, chest or legs


def coat_colors(reading: Reading) -> Palette:
    """Those of the lit flank."""
    tones = reading.tones
    # By the brightest channel, an orange flank is as well lit as a white belly.
    brightness = tones.rgb.max(axis=2).astype(np.float32)
    lighting = local_mean(brightness, tones.light & tones.inside, reading.period)
    saturation = np.ptp(tones.rgb, axis=2) / (brightness + _DIM)

    def color(where: Colors, *, is_ground: bool = False) -> str:
        where = _top(where, lighting, _LIT)
        where = _top(where, saturation, _FLANK) if is_ground else where
        return hex_color(np.median(tones.rgb[where], axis=0))

    mostly_dark = reading.kind in ("dark polygons", "light spots")
    dark = color(tones.purest(light=False), is_ground=mostly_dark)
    ground = tones.purest(light=True) if mostly_dark else tones.inside & (tones.shade > 0.75)
    light = color(ground, is_ground=not mostly_dark)
    if reading.kind == "rosettes" and reading.marks is not None:
        hearts = reading.marks & tones.light & tones.inside
        return ThreeColors(light, dark, color(hearts) if hearts.any() else light)
    return TwoColors(light, dark) if white_is_dark(reading.kind) else TwoColors(dark, light)


def _top(where: Colors, values: Array, share: float) -> Colors:
    """The share of some pixels that has the highest values."""
    return where & (values >= np.quantile(values[where], 1 - share))
