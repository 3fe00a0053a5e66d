"""Among the settings that hold a coat still, one that also grows such a coat from noise."""

from itertools import combinations
from typing import Any, NamedTuple

import numpy as np
import scipy.fft
from numpy.typing import NDArray

from fur_mesa.fit.result import Progress
from fur_mesa.fit.sieve import ELLIPSES, RATIOS, WRAPS
from fur_mesa.model import FurModel
from fur_mesa.parameters import DEFAULTS, RADII
from fur_mesa.runs.running import advance
from fur_mesa.support.world import Colors

Array = NDArray[Any]

_DENSITIES = (DEFAULTS["initial_density"], 20, 80, 35, 65, 10, 90, 3)
_TRIALS = 160  # coats that are grown, before the best few are grown again
_FINALISTS = 8
_SIDE = 128  # the most for a trial
_TICKS = 80


class Choice(NamedTuple):
    row: int
    density: int
    difference: float  # between the coat and those that this setting grows
    spread: float  # between those themselves

    @property
    def grows_it(self) -> bool:
        return self.difference < min(0.3, 0.04 + 1.5 * self.spread)


def sliders_of(row: Any, density: int, shape: tuple[int, ...]) -> dict[str, Any]:
    """FurModel's keywords for a row of (white is dark, wrap, inner, outer, ratio)."""
    _, wrap, inner, outer, ratio = row
    return {
        "width": shape[1],
        "height": shape[0],
        "wrap_x": WRAPS[wrap][0],
        "wrap_y": WRAPS[wrap][1],
        **dict(zip(RADII, ELLIPSES[inner] + ELLIPSES[outer], strict=True)),
        "initial_density": density,
        "ratio": float(RATIOS[ratio]),
    }


def choose(light: Colors, rows: Array, progress: Progress) -> Choice:
    shape = min(light.shape[0], _SIDE), min(light.shape[1], _SIDE)
    wanted = _signature(light)

    def grow(row: int, density: int, seed: int) -> Array:
        model = FurModel(**sliders_of(rows[row], density, shape), seed=seed, engine="array")
        for _ in advance(model, None):
            if model.ticks == _TICKS:
                break
        return _signature(model.colors != rows[row, 0]) - wanted

    def size(gap: Array) -> float:
        return float(np.linalg.norm(gap) / np.linalg.norm(wanted))

    # Where there are too many to try, those nearest NetLogo's defaults are the likeliest.
    oddness = _oddness(rows)
    lots = oddness + np.random.default_rng(0).gumbel(size=len(rows)) / 2
    tried = np.argsort(lots)[: _TRIALS // 2].tolist()
    gaps: dict[tuple[int, int], Array] = {}
    for done, row in enumerate(tried):
        progress(done / len(tried))
        gaps |= {(row, d): grow(row, d, 0) for d in _DENSITIES[: _TRIALS // len(tried)]}

    def fault(row: int, density: int, difference: float) -> float:
        return difference + 0.01 * oddness[row] + 0.04 * (density != _DENSITIES[0])

    first = {(row, d): fault(row, d, size(gap)) for (row, d), gap in gaps.items()}
    choices = []
    for key in sorted(first, key=first.__getitem__)[:_FINALISTS]:
        again = [gaps[key], *(grow(*key, seed) for seed in (1, 2, 3))]
        spread = np.mean([size(a - b) for a, b in combinations(again, 2)])
        choices.append(Choice(*key, float(np.mean([*map(size, again)])), float(spread)))
    return min(choices, key=lambda choice: (not choice.grows_it, fault(*choice[:3])))


def _oddness(rows: Array) -> Array:
    """How far each setting is from the defaults: the sum of the radii's log ratios, and edges."""
    usual = np.reshape([DEFAULTS[name] for name in RADII], (2, 1, 2))
    inner, outer = abs(np.log(np.array(ELLIPSES) / usual)).sum(axis=2)
    return inner[rows[:, 2]] + outer[rows[:, 3]] + (rows[:, 1] > 0)


def _signature(colors: Colors) -> Array:
    """The share that is white, then for each short step the share of patches that it changes.

    A longer step changes more, so each is divided by its length.
    """
    power = abs(scipy.fft.rfft2(colors.astype(np.float32))) ** 2
    both = scipy.fft.irfft2(power, colors.shape) / colors.size
    steps = np.arange(-8, 9)
    changed = 2 * (colors.mean() - both[np.ix_(steps % both.shape[0], steps % both.shape[1])])
    lengths = np.maximum(1, np.hypot(steps, steps[:, np.newaxis]))
    return np.append(colors.mean(), changed / lengths / 3)
