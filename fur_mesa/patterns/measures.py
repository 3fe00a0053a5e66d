"""Measure a coat and name its pattern."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
import scipy.fft
from numpy.typing import ArrayLike, NDArray

from fur_mesa.patterns.regions import survey
from fur_mesa.support.world import Colors, as_colors

KINDS = ("black", "spots", "maze", "stripes", "holes", "white", "noise")

_ORGANISED = 3  # mean(power²) / mean(power)², which is 2 for a random field of any density
_ALIGNED = 0.5  # the orientation strength of stripes
_MOSTLY = 0.5  # the share of a colour's area in round regions that makes spots or holes
_SPECTRUM_SIDE = 2048


@dataclass(frozen=True)
class Description:
    """The measures of a coat. Lengths are in patches."""

    kind: str  # one of KINDS
    white_fraction: float
    wavelength: float | None  # from one stripe or spot to the next; None if plain or noise
    orientation: float | None  # the way stripes run: 0 is horizontal, 45 rises to the right
    orientation_strength: float  # from 0 (no favoured direction) to 1 (straight stripes)
    white_regions: int
    black_regions: int
    white_region_size: float  # mean area; 0 if there is none
    black_region_size: float


def describe(colors: ArrayLike, *, wrap_x: bool = True, wrap_y: bool = True) -> Description:
    """Measure a coat given as [row, column], top row first, True for white.

    Notes
    -----
    Wavelength and orientation come from the power spectrum of the coat, or of its top left
    2048 x 2048 if it is larger. `spots` are white on black, and `holes` black on white.
    """
    colors = as_colors(colors)
    black, white = survey(colors, bool(wrap_x), bool(wrap_y)).tolist()
    (black_regions, black_area, round_black), (white_regions, white_area, round_white) = (
        black,
        white,
    )
    waves = _waves(colors[:_SPECTRUM_SIDE, :_SPECTRUM_SIDE])
    wavelength, orientation, strength = waves or (None, None, 0.0)

    if not white_area or not black_area:
        kind = "white" if white_area else "black"
    elif not waves:
        kind = "noise"
    elif max(round_white / white_area, round_black / black_area) >= _MOSTLY:
        kind = "spots" if round_white / white_area >= round_black / black_area else "holes"
    else:
        kind = "stripes" if strength >= _ALIGNED else "maze"

    return Description(
        kind,
        white_area / colors.size,
        wavelength,
        orientation,
        strength,
        white_regions,
        black_regions,
        white_area / max(white_regions, 1),
        black_area / max(black_regions, 1),
    )


def _waves(colors: Colors) -> tuple[float, float, float] | None:
    """Wavelength, orientation and its strength, or None if the spectrum is as flat as noise's."""
    if colors.all() or not colors.any():
        return None
    spectrum = scipy.fft.rfft2(colors.astype(np.float64)).ravel()[1:]
    power = spectrum.real**2 + spectrum.imag**2
    frequency, ring, twice_angle, copies = _frequencies(*colors.shape)
    weight = copies * power
    peaks = weight * power  # squared, so that sharp peaks count for more than broad harmonics
    if peaks.sum() * copies.sum() < _ORGANISED * weight.sum() ** 2:
        return None

    strongest = ring == np.bincount(ring, peaks / frequency).argmax()
    centre = frequency[strongest][power[strongest].argmax()]
    band = np.flatnonzero((frequency > centre / 1.35) & (frequency < centre * 1.35))
    wavelength = peaks[band].sum() / (peaks[band] * frequency[band]).sum()
    direction = (weight[band] * twice_angle[band]).sum() / weight[band].sum()
    # Rounded, so that tables don't depend on the last bits of a processor's FFT.
    strength = round(float(abs(direction)), 4)
    orientation = round(float(np.degrees(np.angle(direction))) / 2 % 180, 2) % 180
    return round(float(wavelength), 3), orientation if strength else 0.0, strength


@lru_cache(maxsize=2)
def _frequencies(height: int, width: int) -> tuple[NDArray[Any], ...]:
    """For each term of `rfft2` but the first: frequency, ring, direction and multiplicity.

    The direction is that of the wave's crests, as a unit complex number at twice the angle, since
    stripes at 0 and 180 degrees are the same stripes.
    """
    fx, fy = np.meshgrid(scipy.fft.rfftfreq(width), scipy.fft.fftfreq(height))
    crest = (fy + 1j * fx).ravel()[1:]  # rows count downwards, and y upwards
    frequency = np.abs(crest)
    ring = np.rint(frequency * max(height, width)).astype(np.intp)
    copies = np.where((fx == 0) | (fx == 0.5), 1.0, 2.0).ravel()[1:]
    return frequency, ring, (crest / frequency) ** 2, copies
