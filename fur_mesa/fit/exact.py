"""The very sliders of a picture of a Fur coat."""

from collections.abc import Iterator
from itertools import islice
from typing import Any, NamedTuple

import numpy as np
import scipy.fft
from numpy.typing import NDArray

from fur_mesa.fit.borders import Extent
from fur_mesa.fit.grid import Grid
from fur_mesa.fit.result import Fit, Progress, part_of
from fur_mesa.fit.sieve import ELLIPSES, RATIOS, WRAPS, Sieve
from fur_mesa.model import FurModel
from fur_mesa.parameters import DEFAULTS, RADII
from fur_mesa.patterns import drawing
from fur_mesa.presets import TwoColors
from fur_mesa.runs.running import finish
from fur_mesa.support.world import Colors

Array = NDArray[Any]

USUAL_SHAPE = DEFAULTS["height"], DEFAULTS["width"]
_DENSITIES = (50, 20, 80, 35, 65, 10, 90, 3)
_TRIALS = 100  # settings that are grown from noise
_TRIAL_SIDE = 128
_ALIKE = 0.25  # a difference that two seeds of one setting seldom pass


class _Answers(NamedTuple):
    """Settings that hold a reading, as rows of (white is dark, wrap, inner, outer, ratio)."""

    rows: Array
    best: int
    density: int
    difference: float  # between the reading and what the best grows from noise


def fit_exactly(grid: Grid, progress: Progress) -> Fit | None:
    """The fit of the likeliest world in the grid that is a settled coat, if there is one."""
    grey = (
        np.ptp(grid.colors, axis=1).max() < 4 and grid.colors[0, 0] < 20 < 235 < grid.colors[1, 0]
    )
    # In coat colours, the white patches may be the darker ones.
    sieves = [Sieve(grid.light[grid.core] != dark) for dark in (False, True)[: 2 - grey]]
    progress(0.3)
    pairs = sum(sieve.pairs for sieve in sieves)
    extents = grid.extents(USUAL_SHAPE)[: max(4, 20_000 // (pairs + 1))] if pairs else []
    for extent, rows in islice(_settled(grid, extents, sieves, part_of(progress, 0.3, 0.7)), 1):
        answers = _rank(grid.light[extent], rows, part_of(progress, 0.7, 1))
        return _result(grid, extent, answers)
    return None


def _settled(
    grid: Grid, extents: list[Extent], sieves: list[Sieve], progress: Progress
) -> Iterator[tuple[Extent, Array]]:
    for done, extent in enumerate(extents):
        progress(done / len(extents))
        light = grid.light[extent]
        found = [sieve.settings(light != dark) for dark, sieve in enumerate(sieves)]
        rows = np.concatenate([np.insert(r, 0, dark, axis=1) for dark, r in enumerate(found)])
        if len(rows) and light.any() and not light.all():
            yield extent, rows


def _rank(light: Colors, rows: Array, progress: Progress) -> _Answers:
    """Find the setting that grows the most similar coat from noise. Many only hold it still."""
    height, width = (min(side, _TRIAL_SIDE) for side in light.shape)
    wanted = _signature(light)

    def difference(index: int, density: int, seed: int = 0) -> float:
        keywords = _sliders(rows[index], density, (height, width))
        grown = finish(FurModel(**keywords, seed=seed, engine="array"), None).colors
        gap = _signature(grown != rows[index, 0]) - wanted
        return float(np.linalg.norm(gap) / np.linalg.norm(wanted))

    chosen = np.random.default_rng(0).permutation(len(rows))[:_TRIALS].tolist()
    trials = {}
    for done, index in enumerate(sorted(chosen)):
        progress(done / len(chosen))
        for density in _DENSITIES[: max(2, 2 * _TRIALS // len(chosen))]:
            trials[index, density] = difference(index, density) + 0.03 * (density != 50)
    finals = {
        key: float(np.mean([trials[key], *(difference(*key, seed) for seed in (1, 2))]))
        for key in sorted(trials, key=trials.__getitem__)[:12]
    }
    best = min(finals, key=finals.__getitem__)
    return _Answers(rows, *best, min(finals[best], trials[best]))


def _signature(colors: Colors) -> Array:
    """For each short step across and down, the share of patches that differ from the one there.

    The share that is white comes first, and weighs as much as all of these.
    """
    power = abs(scipy.fft.rfft2(colors.astype(np.float32))) ** 2
    both = scipy.fft.irfft2(power, colors.shape) / colors.size
    steps = np.arange(-8, 9)
    near = both[np.ix_(steps % colors.shape[0], steps % colors.shape[1])]
    return np.append(colors.mean(), 2 * (colors.mean() - near).ravel() / len(steps))


def _sliders(row: Any, density: int, shape: tuple[int, ...]) -> dict[str, Any]:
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


def _result(grid: Grid, extent: Extent, answers: _Answers) -> Fit | None:
    rows, best, density, _ = answers
    dark = bool(rows[best, 0])
    colors = grid.light[extent] != dark
    sliders = _sliders(rows[best], density, colors.shape)

    # The claim rests on the model itself, not on the sieve.
    model = FurModel(**sliders, seed=0, engine="array", tie="keep")
    model.colors = colors
    if (finish(model, 2).colors != colors).any():
        return None

    notes = ["The density and the seed can't be told from a settled coat."]
    if len(rows) > 1:
        notes.append(
            f"{len(rows):,} settings hold this coat equally well. Of those tried, this one grows "
            "the most similar coat from noise."
        )
    if model.changed:
        notes.append(f"It is a flip-flop: {model.changed:,} patches change colour at every tick.")

    coat = TwoColors(
        *("#" + bytes(rgb.astype(np.uint8)).hex() for rgb in grid.colors[:: 1 - 2 * dark])
    )
    part = grid.picture.part(grid.box(extent))
    return Fit(
        exact=True,
        sliders=sliders,
        pixels_per_patch=round(grid.lattice[1].pitch * grid.picture.scale, 3),
        angle=0.0,
        kind=model.describe().kind,
        closeness=1.0,
        coat=coat,
        crop=part.box,
        notes=tuple(notes),
        picture=part.image,
        reading=drawing.picture(colors, coat).convert("RGB"),
        others=lambda: (
            _sliders(row, density, colors.shape) for row in np.delete(rows, best, axis=0).tolist()
        ),
    )
