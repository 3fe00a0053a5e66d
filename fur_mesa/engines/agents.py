"""The default engine: a Patch agent in each cell of a MultiGrid, stepped in two stages."""

from collections.abc import Iterable
from operator import ne
from typing import Any

import mesa
import numpy as np

from fur_mesa.engines.interface import Engine
from fur_mesa.engines.tally import Tally
from fur_mesa.neighborhood import Neighborhood
from fur_mesa.patch import BLACK, WHITE, Patch
from fur_mesa.support.mesa_versions import MultiGrid
from fur_mesa.support.world import Colors, World

MAX_LINKS = 128_000_000  # entries in all the neighbour lists: 1 GB
_NETLOGOS = {"pick_new_color": Patch.pick_new_color, "apply_new_color": Patch.apply_new_color}


class AgentEngine(Engine):
    """Mesa agents, made at the first setup and kept from then on."""

    def __init__(self, model: mesa.Model, world: World, patch_class: type[Patch]) -> None:
        self._model, self._world, self._patch_class = model, world, patch_class
        self._patches: list[Patch] = []  # in NetLogo's order: row by row from the top left
        self._tally = Tally([])
        self._picked_from: list[int] = []
        self._before: list[int] = []  # the colours on either side of the last tick
        self._after: list[int] = []

    def do(self, stage: str) -> None:
        {"pick_new_color": self._pick, "apply_new_color": self._apply}[stage]()

    def _pick(self) -> None:
        self._picked_from = self._colors()
        if not (self._inherits("pick_new_color") and self._tally.can_be_trusted()):
            self._agents.do("pick_new_color")
            return
        with self._tally.current(self._picked_from):
            for patch in self._members():  # twice as fast as `do`
                patch.pick_new_color()

    def _apply(self) -> None:
        if self._inherits("apply_new_color"):
            for patch in self._members():
                patch.apply_new_color()
        else:
            self._agents.do("apply_new_color")
        before, after = self._picked_from, self._colors()
        # Users may recolour patches between ticks, and that is no cycle.
        returned = after == self._before and before == self._after
        changed = 0 if before == after else sum(map(ne, before, after))
        self._before, self._after, self.last_tick = before, after, (changed, returned)

    def _inherits(self, stage: str) -> bool:
        """A stage of the user's own might recolour or remove other patches as it goes."""
        return getattr(self._patch_class, stage) is _NETLOGOS[stage]

    def _members(self) -> Iterable[Patch]:
        """The agents, from a plain list unless users have added or removed some."""
        untouched = self._model.agents_made == len(self._agents) == len(self._patches)
        return self._patches if untouched else self._agents

    @property
    def _agents(self) -> Any:
        return self._model.agents_by_type[self._patch_class]

    def check(self, neighborhood: Neighborhood) -> None:
        if (links := neighborhood.links) > MAX_LINKS:
            raise ValueError(
                f"The neighbour lists would hold {links:,} entries, and agents are limited to "
                f'{MAX_LINKS:,}. Use engine="array", or lower width, height or the outer radii.'
            )

    def _build(self, neighborhood: Neighborhood, *, keep_colors: bool) -> None:
        patches = self._patches or self._populate()
        kept = [(patch, patch.color, patch.new_color) for patch in patches if keep_colors]
        self._tally.release()
        self._tally = Tally(patches)
        for patch, lists in zip(patches, neighborhood.lists(patches), strict=True):
            patch.setup(*self._tally.lists(*lists))
        for patch, color, new_color in kept:
            patch.color, patch.new_color = color, new_color

    def _populate(self) -> list[Patch]:
        world = self._world
        self.grid = MultiGrid(world.width, world.height, torus=world.wrap_x and world.wrap_y)
        for y in reversed(range(world.height)):
            for x in range(world.width):
                self._patches.append(self._patch_class(self._model))
                self.grid.place_agent(self._patches[-1], (x, y))
        return self._patches

    def paint(self, colors: Colors, new_colors: Colors | None = None) -> None:
        for patch, color in zip(self._patches, _list(colors), strict=True):
            patch.color = color
        if new_colors is not None:
            for patch, color in zip(self._patches, _list(new_colors), strict=True):
                patch.new_color = color

    def white(self) -> int:
        return self._colors().count(WHITE)

    def colors(self) -> Colors:
        return self._array(self._colors())

    def new_colors(self) -> Colors:
        return self._array([patch.new_color for patch in self._patches])

    def previous_colors(self) -> Colors:
        return self._array(self._before)

    def _remember(self, previous_colors: Colors) -> None:
        self._before, self._after = _list(previous_colors), self._colors()

    def _colors(self) -> list[int]:
        return [patch.color for patch in self._patches]

    def _array(self, colors: list[int]) -> Colors:
        return np.array([color == WHITE for color in colors]).reshape(-1, self._world.width)

    def __getstate__(self) -> tuple[dict[str, Any], list[Any], bool]:
        lists = [(patch.inner_neighbors, patch.ring_neighbors) for patch in self._patches]
        return vars(self), lists, self._tally.can_be_trusted()

    def __setstate__(self, state: tuple[dict[str, Any], list[Any], bool]) -> None:
        attributes, all_lists, trusted = state
        vars(self).update(attributes, _tally=Tally(attributes["_patches"]))
        self._tally.lists_are_intact = trusted
        for patch, lists in zip(self._patches, all_lists, strict=True):
            inner, ring = self._tally.lists(*lists) if trusted else lists
            patch.inner_neighbors, patch.ring_neighbors = inner, ring


def _list(colors: Colors) -> list[int]:
    return np.where(colors, WHITE, BLACK).ravel().tolist()
