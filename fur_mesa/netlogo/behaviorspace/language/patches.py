"""Sets of patches as columns of numbers, so that a reporter treats them all at once."""

from collections.abc import Set
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fur_mesa.model import FurModel
from fur_mesa.netlogo.text import COLOR_NUMBERS
from fur_mesa.support.world import World

VARIABLES = ("pcolor", "new-color", "pxcor", "pycor")
_COLORS = np.array([COLOR_NUMBERS["black"], COLOR_NUMBERS["white"]])


class Patches(NamedTuple):
    """Each row stands for `counts` patches that are alike in the variables."""

    counts: NDArray[np.intp]
    variables: dict[str, NDArray[np.float64]]

    @property
    def size(self) -> int:
        return int(self.counts.sum())

    def where(self, passed: NDArray[np.bool_]) -> "Patches":
        columns = {name: column[passed] for name, column in self.variables.items()}
        return Patches(self.counts[passed], columns)


NOBODY = Patches(np.zeros(0, np.intp), {})
ONE_OF_EACH = Patches(np.ones(2, np.intp), {"pcolor": _COLORS})


def all_patches(world: World, model: FurModel | None, words: Set[str]) -> Patches:
    """The patches, with the variables that are among `words`. With no model they are black."""
    if words.isdisjoint(VARIABLES[1:]):  # the engine has counted both colours, so two rows will do
        white = model.white if model else 0
        patches = Patches(np.array([world.size - white, white]), {"pcolor": _COLORS})
        return patches if 0 < white < world.size else patches.where(patches.counts > 0)
    variables = {name: _column(name, world, model) for name in VARIABLES if name in words}
    return Patches(np.ones(world.size, np.intp), variables)


def _column(name: str, world: World, model: FurModel | None) -> NDArray[Any]:
    min_x, max_x, min_y, max_y = world.bounds
    if name == "pxcor":
        return np.tile(np.arange(min_x, max_x + 1.0), world.height)
    if name == "pycor":
        return np.repeat(np.arange(max_y, min_y - 1.0, -1), world.width)
    if model is None:
        return np.zeros(world.size)
    colors = model.colors if name == "pcolor" else model.skin.new_colors()
    return colors.ravel() * COLOR_NUMBERS["white"]
