"""A coat as a sum of waves: which wavelength is its own, and which way do its stripes run?

The waves are sorted into rings of nearly equal wavelength. Ring 0 holds the longest.
"""

from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
import scipy.fft
from numpy.typing import NDArray

from fur_mesa.support.world import Colors

Array = NDArray[Any]

ALIGNED = 0.5  # the orientation strength of stripes
_ORGANISED = 3  # mean(power²) / mean(power)², which is 2 for a random field of any density
_SPARSE = 0.1  # a share of the rarer colour at which spots seldom reach each other
_RINGS = 40  # for each factor of e in frequency
_BAND = 12  # rings on either side of a peak: a factor of 1.35, short of a square grid's diagonal
_GAP = 16  # rings between a peak and the waves that are clear of it: a factor of 1.5
_FEW = 10  # waves. The first rings hold so few that their mean power is mostly luck.


class Waves(NamedTuple):
    wavelength: float | None  # None if the spots or stripes lie at random
    orientation: float
    strength: float


def waves(colors: Colors) -> Waves | None:
    """The coat's own waves, or None if its spectrum is as flat as noise's."""
    white = int(np.count_nonzero(colors)) / colors.size
    if white in (0, 1):
        return None
    rings = _rings(*colors.shape)
    each = _power(colors)
    power = each * rings.copies
    peaks = np.multiply(each, power, out=each)  # so that sharp peaks outweigh broad ones
    energy, sharp = np.bincount(rings.index, power), np.bincount(rings.index, peaks)
    if sharp.sum() * (colors.size - 1) < _ORGANISED * energy.sum() ** 2:
        return None

    for profile in (rings.all_round, rings.one_way):
        band, repeats = profile.own_band(energy, sharp, sparse=min(white, 1 - white) < _SPARSE)
        chosen = np.flatnonzero((rings.index >= band.start) & (rings.index < band.stop))
        crests = rings.crests(chosen)
        frequency = np.abs(crests)
        # Stripes at 0 and 180 degrees are the same, so directions are added at twice the angle.
        direction = (power[chosen] * (crests / frequency) ** 2).sum() / energy[band].sum()
        if abs(direction) < ALIGNED:
            break

    # Rounded, so that tables don't depend on the last bits of a processor's FFT.
    wavelength = round(float(sharp[band].sum() / (peaks[chosen] * frequency).sum()), 3)
    strength = round(float(abs(direction)), 4)
    orientation = round(float(np.degrees(np.angle(direction))) / 2 % 180, 2) % 180
    return Waves(wavelength if repeats else None, orientation if strength else 0.0, strength)


def _power(colors: Colors) -> Array:
    """The power of each wave of `rfft2` but the constant one."""
    spectrum = scipy.fft.rfft2(colors.astype(np.float64))
    parts = spectrum.ravel()[1:].view(np.float64)
    parts *= parts
    return parts[::2] + parts[1::2]


class _Rings:
    """Which ring each wave of a coat of this shape is in."""

    def __init__(self, height: int, width: int) -> None:
        self._fx, self._fy = scipy.fft.rfftfreq(width), scipy.fft.fftfreq(height)
        squares = (self._fx**2 + self._fy[:, np.newaxis] ** 2).ravel()[1:]
        self.index = np.rint(np.log(squares / squares.min()) * (_RINGS / 2)).astype(np.intp)
        # rfft2 leaves out the mirror image of most waves.
        self.copies = np.tile(np.where(self._fx % 0.5, 2, 1).astype(np.uint8), height)[1:]

        counts = np.bincount(self.index, self.copies)
        frequency = np.exp(np.arange(len(counts)) / _RINGS)  # in units of the lowest
        # With no favour to short waves, uneven density across the world would win over the pattern.
        self.all_round = _Profile(counts, favour=np.sqrt(frequency))
        # Stripes put their power into the few waves that lie across them.
        self.one_way = _Profile(2 * frequency / _RINGS, favour=np.ones(len(counts)))

    def crests(self, chosen: Array) -> Array:
        """Complex numbers that point along these waves' crests, as long as their frequencies."""
        row, column = np.divmod(chosen + 1, len(self._fx))
        return self._fy[row] + 1j * self._fx[column]  # rows count downwards, and y upwards


_rings = lru_cache(maxsize=2)(_Rings)


class _Profile:
    """The mean power by ring, given how many waves share each ring's energy."""

    def __init__(self, counts: Array, favour: Array) -> None:
        self._counts, self._numbers = counts, np.arange(len(counts))
        self._blurs = [np.exp(-(np.linspace(-3, 3, 6 * n + 1) ** 2) / 2) for n in (4, 2)]
        self._weights = [favour / (_blurred(counts, blur) + _FEW) for blur in self._blurs]

    def own_band(self, energy: Array, sharp: Array, *, sparse: bool) -> tuple[slice, bool]:
        """The rings of the pattern's own peak, and whether it is a true peak."""
        centre = int((_blurred(energy, self._blurs[0]) * self._weights[0]).argmax())

        # A rosette's hollow cancels most of the wave from one rosette to the next, which leaves a
        # low peak at about twice the wavelength. The silence beyond that peak tells it from luck.
        scores = (_blurred(energy, self._blurs[1]) * self._weights[1]).tolist()
        for ring in range(max(1, centre - 3 * _BAND), centre - _GAP):
            is_peak = scores[ring - 1] < scores[ring] >= max(scores[ring + 1], scores[centre] / 25)
            if is_peak and (self._prominence(energy, ring, _GAP, 2 * _FEW) or 0) > 8:
                return _around(ring, _GAP // 2), True

        for _ in range(2):  # move to the middle of the peak
            band = _around(centre, _BAND)
            centre = round(sharp[band] @ self._numbers[band] / sharp[band].sum())
        # Spots that lie at random give the longer waves as much power as those of their own size.
        prominence = self._prominence(energy, centre, _BAND, _FEW)
        return band, not sparse if prominence is None else prominence > (3 if sparse else 1)

    def _prominence(self, energy: Array, ring: int, gap: int, least: int) -> float | None:
        """The mean power at a peak over that of the longer waves, if there are `least` of those."""
        peak = _around(ring, _BAND // 2)
        longer = slice(max(0, ring - 4 * _BAND), max(0, ring - gap))
        if (count := self._counts[longer].sum()) < least:
            return None
        above = energy[peak].sum() / max(1, self._counts[peak].sum())
        return above / max(energy[longer].sum() / count, 1e-9)


def _blurred(values: Array, blur: Array) -> Array:
    return np.convolve(values, blur)[len(blur) // 2 :][: len(values)]


def _around(ring: int, reach: int) -> slice:
    return slice(max(0, ring - reach), ring + reach + 1)
