"""The very sliders of a picture of a Fur coat."""

from collections.abc import Iterator
from functools import partial
from itertools import islice
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fur_mesa.fit.borders import Extent
from fur_mesa.fit.grid import Grid
from fur_mesa.fit.opening import hex_color
from fur_mesa.fit.ranking import Choice, choose, sliders_of
from fur_mesa.fit.result import Fit, Progress, part_of
from fur_mesa.fit.sieve import ELLIPSES, Sieve
from fur_mesa.model import FurModel
from fur_mesa.parameters import DEFAULTS
from fur_mesa.patterns import drawing
from fur_mesa.presets import TwoColors
from fur_mesa.runs.running import finish
from fur_mesa.support.world import Colors

USUAL_SHAPE = DEFAULTS["height"], DEFAULTS["width"]
_EFFORT = 80_000_000  # pairs of ellipses times patches, to spend on guesses at a world's edges


class _Settled(NamedTuple):
    """A world in a picture, and the settings that hold it, as rows for `sliders_of`."""

    grid: Grid
    extent: Extent
    rows: NDArray[Any]


def fit_exactly(grids: list[Grid], progress: Progress) -> Fit | None:
    """The fit, if any reading of a picture is a settled coat."""
    for world in islice(_settled_worlds(grids, part_of(progress, 0, 0.6)), 3):
        choice = choose(world.grid.light[world.extent], world.rows, part_of(progress, 0.6, 1))
        if choice.grows_it or not _is_frozen(world, choice):
            return _result(world, choice)
    return None


def _settled_worlds(grids: list[Grid], progress: Progress) -> Iterator[_Settled]:
    """Each reading that some setting holds, likeliest first."""
    tried = set()
    for grid in grids:
        # Unless the picture is black and white, its white patches may be the darker ones.
        plain = abs(grid.colors - [[0], [255]]).max() < 20
        sieves: list[Sieve] = []
        spent = 0
        for extent in grid.extents(USUAL_SHAPE):
            light = grid.light[extent]
            if (key := (light.shape, light.tobytes())) in tried or light.min() == light.max():
                continue
            tried.add(key)
            progress(spent / _EFFORT)
            core = grid.light[grid.core]
            sieves = sieves or [Sieve(core != dark) for dark in (False, True)[: 2 - plain]]
            found = [sieve.settings(light != dark) for dark, sieve in enumerate(sieves)]
            rows = np.concatenate([np.insert(r, 0, dark, axis=1) for dark, r in enumerate(found)])
            if len(rows):
                yield _Settled(grid, extent, rows)
            pairs = sum(sieve.pairs for sieve in sieves)
            spent += (pairs + 50) * light.size
            if not pairs or spent > _EFFORT:
                break


def _is_frozen(world: _Settled, choice: Choice) -> bool:
    """Whether the settings only hold a smooth shape still, as an inner radius of 1 often does.

    Such a shape is a coat that is still growing, a drawing, or a wrong guess at the grid.
    """
    light = world.grid.light[world.extent]
    if not 0.15 < light.mean() < 0.85:
        return False  # a few lucky spots are seldom grown twice
    if (np.array(ELLIPSES)[world.rows[:, 2]] == 1).all():
        return True
    if light.shape == USUAL_SHAPE or (world.grid.lattice[0].pitch == 1 and light.size < 128**2):
        return False
    return choice.difference > 0.5 or _is_ruled(light) or _is_ruled(light.T)


def _is_ruled(light: Colors) -> bool:
    """Whether it is straight stripes at even steps, which keep to a grid of their own."""
    edges = np.flatnonzero(np.diff(light[0]))
    return bool((light == light[0]).all()) and len(set(edges[2:] - edges[:-2])) == 1


def _result(world: _Settled, choice: Choice) -> Fit:
    grid, extent, rows = world
    dark = bool(rows[choice.row, 0])
    colors = grid.light[extent] != dark
    sliders = sliders_of(rows[choice.row], choice.density, colors.shape)

    # The claim rests on the model itself, not on the sieve. After any tick, ties keep the colour.
    model = FurModel(**sliders, seed=0, engine="array", tie="keep")
    model.colors = colors
    exact = bool((finish(model, 2).colors == colors).all())

    notes = ["The density and the seed can't be told from a settled coat."]
    if len(rows) > 1:
        notes.append(
            f"{len(rows):,} settings hold this coat equally well. Of those tried, this one grows "
            "the most similar coat from noise."
        )
    if not choice.grows_it:
        notes.append("These sliders hold the coat, but seldom grow one like it from noise.")
    if model.changed:
        notes.append(f"It is a flip-flop: {model.changed:,} patches change colour at every tick.")

    tones = [hex_color(rgb) for rgb in grid.colors]
    coat = TwoColors(tones[dark], tones[not dark])
    part = grid.picture.part(grid.box(extent))
    return Fit(
        exact=exact,
        sliders=sliders,
        pixels_per_patch=round(grid.pixels_per_patch, 3),
        angle=0.0,
        kind=model.describe().kind,
        closeness=1.0,
        coat=coat,
        crop=part.box,
        notes=tuple(notes),
        picture=part.image,
        reading=drawing.picture(colors, coat).convert("RGB").resize(part.image.size, 0),
        others=partial(_each, np.delete(rows, choice.row, axis=0), choice.density, colors.shape),
    )


def _each(rows: NDArray[Any], density: int, shape: tuple[int, ...]) -> Iterator[dict[str, Any]]:
    return (sliders_of(row.tolist(), density, shape) for row in rows)
