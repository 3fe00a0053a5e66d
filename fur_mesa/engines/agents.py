"""The default engine: a Patch agent in each cell of a MultiGrid, stepped in two stages."""

import operator
from typing import Any

import mesa
import numpy as np

from fur_mesa.engines.interface import Tick
from fur_mesa.mesa_support import MultiGrid
from fur_mesa.neighborhood import Colors, Neighborhood, World
from fur_mesa.patch import BLACK, WHITE, Patch

MAX_LINKS = 128_000_000  # entries in all the neighbour lists: 1 GB


class AgentEngine:
    """Mesa agents, made at the first setup and kept from then on."""

    def __init__(self, model: mesa.Model, world: World, patch_class: type[Patch]) -> None:
        self.grid: Any = None
        self._model, self._world, self._patch_class = model, world, patch_class
        self._patches: list[Patch] = []  # in NetLogo's order: row by row from the top left
        self._before: list[int] = []
        self._after: list[int] = []

    def setup(self, neighborhood: Neighborhood) -> None:
        if (links := neighborhood.links) > MAX_LINKS:
            raise ValueError(
                f"The neighbour lists would hold {links:,} entries, and agents are limited to "
                f'{MAX_LINKS:,}. Use engine="array", or lower width, height or the outer radii.'
            )
        patches = self._patches or self._populate()
        for number, patch in enumerate(patches):
            inner, ring = neighborhood.of(number)
            patch.setup([patches[i] for i in inner], [patches[i] for i in ring])

    def _populate(self) -> list[Patch]:
        world = self._world
        self.grid = MultiGrid(world.width, world.height, torus=world.wrap_x and world.wrap_y)
        for y in reversed(range(world.height)):
            for x in range(world.width):
                self._patches.append(self._patch_class(self._model))
                self.grid.place_agent(self._patches[-1], (x, y))
        return self._patches

    def tick(self, ratio: float, tie: str) -> Tick:
        # The patches read ratio and tie from the model themselves.
        before = [patch.color for patch in self._patches]
        agents = self._model.agents_by_type[self._patch_class]
        agents.do("pick_new_color")
        agents.do("apply_new_color")
        after = [patch.color for patch in self._patches]

        # Users may recolour patches between ticks, and that is no cycle.
        returned = after == self._before and before == self._after
        self._before, self._after = before, after
        return Tick(after.count(WHITE), sum(map(operator.ne, before, after)), returned)

    def paint(self, colors: Colors, new_colors: Colors | None = None) -> None:
        for patch, white in zip(self._patches, colors.flat, strict=True):
            patch.color = WHITE if white else BLACK
        if new_colors is not None:
            for patch, white in zip(self._patches, new_colors.flat, strict=True):
                patch.new_color = WHITE if white else BLACK

    def colors(self) -> Colors:
        return self._array([patch.color for patch in self._patches])

    def new_colors(self) -> Colors:
        return self._array([patch.new_color for patch in self._patches])

    def previous_colors(self) -> Colors:
        return self._array(self._before)

    def _array(self, colors: list[int]) -> Colors:
        return np.array([color == WHITE for color in colors]).reshape(-1, self._world.width)

    def __getstate__(self) -> tuple[dict[str, Any], list[Any]]:
        return vars(self), [(p.inner_neighbors, p.ring_neighbors) for p in self._patches]

    def __setstate__(self, state: tuple[dict[str, Any], list[Any]]) -> None:
        vars(self).update(state[0])
        for patch, lists in zip(self._patches, state[1], strict=True):
            patch.inner_neighbors, patch.ring_neighbors = lists
