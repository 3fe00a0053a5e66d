"""Measure a coat and name its pattern."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from fur_mesa.patterns.regions import survey
from fur_mesa.patterns.spectrum import Spectrum
from fur_mesa.space.world import Colors, as_colors

KINDS = ("black", "spots", "maze", "stripes", "holes", "white", "noise", "rosettes")

_MOSTLY = 0.5  # the share of a colour's area in round regions that makes spots or holes
_SPECTRUM_SIDE = 2048
# Solid spots and mazes have up to 2 wavelengths of outline in a square of one wavelength. Hollow
# marks have an inner outline too: the leopard's come to 3, and the jaguar's to 4.
_HOLLOW = 2.7


@dataclass(frozen=True)
class Description:
    """The measures of a coat. Lengths are in patches."""

    kind: str  # one of KINDS
    white_fraction: float
    wavelength: float | None  # from one stripe or spot to the next; None if nothing repeats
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
    regions = partial(survey, colors, bool(wrap_x), bool(wrap_y))
    if colors.size < _SPECTRUM_SIDE**2:
        (black, white), spectrum = regions(), _spectrum(colors)
    else:
        with ThreadPoolExecutor(1) as helper:
            future = helper.submit(_spectrum, colors)
            (black, white), spectrum = regions(), future.result()
    black_regions, black_area, round_black = black
    white_regions, white_area, round_white = white
    wavelength, orientation, strength = None, None, 0.0

    if not white_area or not black_area:
        kind = "white" if white_area else "black"
    elif not spectrum or spectrum.is_flat():
        kind = "noise"
    else:
        if max(round_white / white_area, round_black / black_area) >= _MOSTLY:
            kind = "spots" if round_white / white_area >= round_black / black_area else "holes"
        else:
            kind = "stripes" if spectrum.is_lined() else "maze"
        found = spectrum.own_waves(min(white_area, black_area) / colors.size)
        if found[0] or kind == "stripes":
            wavelength, orientation, strength = found
        if wavelength and strength < 0.25 and _has_rosettes(colors, wavelength):
            kind = "rosettes"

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


def _has_rosettes(colors: Colors, wavelength: float) -> bool:
    """Whether the white marks are hollow or in groups, so that they have much outline."""
    corner = colors[:_SPECTRUM_SIDE, :_SPECTRUM_SIDE]
    white = np.count_nonzero(corner)
    if white > 0.4 * corner.size or min(corner.shape) < 4 * wavelength:  # no gaps, or too few
        return False
    sides = sum(np.count_nonzero(way[1:] != way[:-1]) for way in (corner, corner.T))
    outline = sides * np.pi / 4  # a curve is shorter than its steps
    is_smooth = 2 * white >= 4 * outline  # marks under 4 patches wide owe their outline to specks
    return bool(is_smooth and outline * wavelength >= _HOLLOW * corner.size)


def _spectrum(colors: Colors) -> Spectrum | None:
    corner = colors[:_SPECTRUM_SIDE, :_SPECTRUM_SIDE]
    return Spectrum(corner) if 0 < np.count_nonzero(corner) < corner.size else None
