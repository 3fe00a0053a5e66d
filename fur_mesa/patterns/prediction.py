"""Telling from the sliders alone what a half-white start will grow.

A patch's sum weighs its neighbours by a kernel: 1 on the inner set and -ratio on the ring. So a
tick multiplies each wave in the coat by a gain, the kernel's Fourier transform, before it rounds
to black and white. Noise holds every wave, and those with the highest gain take over.
"""

import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy.fft
from numpy.typing import NDArray

from fur_mesa import rules
from fur_mesa.neighborhood import ImpossibleNeighborhood, Neighborhood, ellipses
from fur_mesa.parameters import DEFAULTS, MAX_SIDE, RADII, check
from fur_mesa.support.world import World

_ENDLESS = World(MAX_SIDE, MAX_SIDE, True, True, 0, 0)
_CHEQUERED = 0.55  # the frequency from which waves are finer than stripes one patch wide


@dataclass(frozen=True)
class Prediction:
    """The first three are as in `Description`."""

    kind: str
    wavelength: float | None  # None for a plain coat
    orientation: float | None  # None if no direction is favoured
    balance: float  # the ratio at which a white inner set and a white ring cancel
    assumes: str = "NetLogo's rule, one stage and a half-white start"


def predict(
    inner_radius_x: float = DEFAULTS["inner_radius_x"],
    inner_radius_y: float = DEFAULTS["inner_radius_y"],
    outer_radius_x: float = DEFAULTS["outer_radius_x"],
    outer_radius_y: float = DEFAULTS["outer_radius_y"],
    ratio: float = DEFAULTS["ratio"],
) -> Prediction:
    """The pattern that these sliders are likely to grow, in a world with room for it.

    It assumes NetLogo's rule, one stage and a half-white start.
    """
    if said := rules.assumption("predict"):
        warnings.warn(said, stacklevel=2)
    radii = map(check, RADII, (inner_radius_x, inner_radius_y, outer_radius_x, outer_radius_y))
    try:
        neighborhood = ellipses(_ENDLESS, *radii)
    except ImpossibleNeighborhood as error:
        if "world" not in str(error):  # the user gave none, so don't speak of one
            raise
        raise ImpossibleNeighborhood(
            "The ring is empty: no patch is inside the outer radii and outside the inner. "
            "Raise outer_radius_x or outer_radius_y, or lower an inner radius."
        ) from None
    inner, ring = neighborhood.sizes
    ratio = min(max(check("ratio", ratio), -1e9), 1e9)
    # The mean of the first tick's sums, over how much chance makes them vary.
    bias = (inner - ratio * ring) / (inner + ratio**2 * ring) ** 0.5

    weights = kernel(neighborhood, ratio)
    fx, fy = np.meshgrid(scipy.fft.rfftfreq(len(weights)), scipy.fft.fftfreq(len(weights)))
    crests, copies = (fy + 1j * fx).ravel()[1:], np.where(fx % 0.5, 2, 1).ravel()[1:]
    frequency = np.abs(crests)
    gains = scipy.fft.rfft2(weights).real.ravel()[1:]
    lean = (inner - ratio * ring) / max(gains.max(), 1e-9)  # the gain of plain white, against it

    # Rounding to two colours wears the shortest waves down a little.
    growth = _relative(gains * np.exp(-(frequency**2))) ** 8 * copies
    turns = (crests / frequency) ** 2
    direction, square = ((growth * turns**n).sum() / growth.sum() for n in (1, 2))
    kind = _kind(bias, lean, abs(direction), abs(square))
    if kind in ("black", "white"):
        return Prediction(kind, None, None, inner / ring)

    # A chessboard with a negative gain swaps its colours at each tick, and so grows too.
    growth = _relative(np.where(frequency > _CHEQUERED, abs(gains), gains))
    growth = growth**16 * copies * (abs(np.log(frequency / frequency[growth.argmax()])) < 0.4)
    wavelength = growth.sum() / (growth * frequency).sum() * (1.01 + 0.07 * min(1, lean**2))
    orientation = None if abs(direction) < 0.1 else 0.0 if direction.real > 0 else 90.0
    return Prediction(kind, round(float(wavelength), 1), orientation, inner / ring)


def kernel(neighborhood: Neighborhood, ratio: float) -> NDArray[np.float64]:
    """The weights round the patch [0, 0] of a square torus with room for long waves."""
    reach = max(len(neighborhood.whole), neighborhood.whole[0])
    weights = np.zeros((2 * min(1024, max(48, 4 * reach)),) * 2)
    for shape, weight in ((neighborhood.whole, -ratio), (neighborhood.inner, 1)):
        for dx, first, last in neighborhood.columns(shape):
            weights[np.arange(first, last + 1), dx] = weight
    return weights


def _relative(gains: NDArray[Any]) -> NDArray[Any]:
    gains = np.maximum(gains, 1e-9)
    return gains / gains.max()


def _kind(bias: float, lean: float, one_way: float, two_ways: float) -> str:
    """The borders between kinds, as fitted to 6,000 random settings on NetLogo's sliders."""
    if bias < -3.6:  # no patch of thousands survives the first tick
        return "black"
    if bias + 2.3 * lean > 2.65:
        return "white"
    whiteness = bias + 3.8 * lean
    if whiteness > 1 + 2.1 * one_way:
        return "holes"
    if one_way - 0.43 * two_ways > 0.39 + 0.04 * bias:
        return "stripes"
    return "spots" if whiteness < -1.9 + 1.4 * two_ways else "maze"
