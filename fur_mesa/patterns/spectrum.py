"""A coat as a sum of waves: which wavelength is its own, and which way do its stripes run?

The waves are sorted into rings of nearly equal wavelength. Ring 0 holds the longest.
"""

import cmath
import math
from functools import lru_cache
from typing import Any

import numpy as np
import scipy.fft
from numpy.typing import NDArray

from fur_mesa.support.world import Colors

Array = NDArray[Any]

_ALIGNED = 0.5  # the orientation strength of stripes
_ORGANISED = 3  # mean(power²) / mean(power)², which is 2 for a random field of any density
_SPARSE = 0.1  # a share of the rarer colour at which spots seldom reach each other
_RINGS = 40  # for each factor of e in frequency
_BAND = 12  # rings on either side of a peak: a factor of 1.35, short of a square grid's diagonal
_GAP = 16  # rings between a peak and the waves that are clear of it: a factor of 1.5
_FEW = 10  # waves. The first rings hold so few that their mean power is mostly luck.


class Spectrum:
    """The power of each wave in a coat that has both colours."""

    def __init__(self, colors: Colors) -> None:
        self._waves = waves = _waves(*colors.shape)
        each = _power(colors)
        self._power = each * waves.copies
        self._peaks = np.multiply(each, self._power, out=each)  # sharp peaks outweigh broad ones
        self._energy = np.bincount(waves.ring, self._power)
        self._sharp = np.bincount(waves.ring, self._peaks)
        self._size = colors.size

    def is_flat(self) -> bool:
        """As the spectrum of noise is."""
        return self._sharp.sum() * (self._size - 1) < _ORGANISED * self._energy.sum() ** 2

    def is_lined(self) -> bool:
        """Whether the strongest waves, be they the pattern's own or longer, run one way."""
        waves = self._waves
        totals = np.bincount(waves.cycles, self._peaks / waves.frequency)
        strongest = (waves.cycles == totals.argmax()).nonzero()[0]
        centre = waves.frequency[strongest[self._power[strongest].argmax()]]
        band = (waves.frequency > centre / 1.35) & (waves.frequency < centre * 1.35)
        return round(abs(self._direction(band.nonzero()[0])), 4) >= _ALIGNED

    def own_waves(self, rarer: float) -> tuple[float | None, float, float]:
        """The pattern's wavelength, orientation and its strength, given the rarer colour's share.

        The wavelength is None if the spots or stripes lie at random.
        """
        waves = self._waves
        for profile in (waves.all_round, waves.one_way):
            band, repeats = profile.own_band(self._energy, self._sharp, sparse=rarer < _SPARSE)
            chosen = ((waves.ring >= band.start) & (waves.ring < band.stop)).nonzero()[0]
            direction = self._direction(chosen)
            if abs(direction) < _ALIGNED:
                break
        peaks = self._peaks[chosen]
        # Rounded, so that tables don't depend on the last bits of a processor's FFT.
        wavelength = round(float(peaks.sum() / (peaks * waves.frequency[chosen]).sum()), 3)
        strength = round(abs(direction), 4)
        orientation = round(math.degrees(cmath.phase(direction)) / 2 % 180, 2) % 180
        return wavelength if repeats else None, orientation if strength else 0.0, strength

    def _direction(self, chosen: Array) -> complex:
        """Stripes at 0 and 180 degrees are the same, so directions are added at twice the angle."""
        power = self._power[chosen]
        return complex((power * self._waves.turns(chosen)).sum() / power.sum())


def _power(colors: Colors) -> Array:
    """The power of each wave of `rfft2` but the constant one."""
    if max(colors.shape) < 64:  # the FFT is slow on a prime side, such as NetLogo's 61
        cosines, sines, across = _matrices(*colors.shape)
        rows = colors.astype(np.float64) @ across
        spectrum = (cosines @ rows).view(complex) + 1j * (sines @ rows).view(complex)
    else:
        spectrum = scipy.fft.rfft2(colors.astype(np.float64))
    parts = spectrum.ravel()[1:].view(np.float64)
    parts *= parts
    return parts[::2] + parts[1::2]


@lru_cache(maxsize=2)
def _matrices(height: int, width: int) -> tuple[Array, Array, Array]:
    """The transform as real matrices, which are small enough for BLAS to start no threads."""
    down, across = scipy.fft.fft(np.eye(height)), scipy.fft.rfft(np.eye(width))
    return down.real.copy(), down.imag.copy(), across.view(np.float64)


class _Waves:
    """What is known of each wave from the coat's shape alone."""

    def __init__(self, height: int, width: int) -> None:
        fx, fy = scipy.fft.rfftfreq(width), scipy.fft.fftfreq(height)[:, np.newaxis]
        # Complex numbers that point along the crests. Rows count downwards, and y upwards.
        self._crests = (fy + 1j * fx).ravel()[1:]
        self.frequency = np.abs(self._crests)
        self.cycles = np.rint(self.frequency * max(height, width)).astype(np.intp)
        self.ring = np.rint(np.log(self.frequency * max(height, width)) * _RINGS).astype(np.intp)
        # rfft2 leaves out the mirror image of most waves.
        self.copies = np.tile(np.where(fx % 0.5, 2, 1).astype(np.uint8), height)[1:]

        counts = np.bincount(self.ring, self.copies)
        frequency = np.exp(np.arange(len(counts)) / _RINGS)  # in units of the lowest
        # With no favour to short waves, uneven density across the world would win over the pattern.
        self.all_round = _Profile(counts, favour=np.sqrt(frequency))
        # Stripes put their power into the few waves that lie across them.
        self.one_way = _Profile(2 * frequency / _RINGS, favour=np.ones(len(counts)))

    def turns(self, chosen: Array) -> Array:
        """The directions of these waves' crests, as unit complex numbers at twice the angle."""
        crests = self._crests[chosen]
        return crests / crests.conj()


_waves = lru_cache(maxsize=2)(_Waves)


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
