"""The default engine, which reads and sets up the model's Patch agents. The model steps them."""

import numbers
from itertools import chain
from operator import ne
from typing import Any

import mesa
import numpy as np
from numpy.typing import NDArray

from fur_mesa.engines.interface import Engine
from fur_mesa.neighborhood import Neighborhood
from fur_mesa.patch import BLACK, WHITE, Patch
from fur_mesa.space.neighbor_lists import Counts, TalliedNeighbors
from fur_mesa.space.world import Colors

MAX_LINKS = 128_000_000  # entries in all the neighbour lists: 2 GB, with the links back


def check_links(neighborhood: Neighborhood) -> None:
    if (links := neighborhood.links) > MAX_LINKS:
        raise ValueError(
            f"The neighbour lists would hold {links:,} entries, and agents are limited to "
            f'{MAX_LINKS:,}. Use the array engine (engine="array") if the rule is '
            "NetLogo's, or else lower the width, the height or the outer radii."
        )


class AgentEngine(Engine):
    """Its patches are those that the model has made by its first setup, in that order."""

    def __init__(self, model: mesa.Model, shape: tuple[int, ...], kind: type[Patch]) -> None:
        self._model, self._shape, self._kind = model, shape, kind
        self.patches: list[Patch] = []
        self._counts = Counts([], [])  # its lists are each patch's inner list, then its ring
        self._start: list[int] = []  # the colours as this tick began
        self._before: list[int] = []  # the colours on either side of the last tick
        self._after: list[int] = []

    def do(self, phase: str) -> None:
        self._model.agents_by_type[self._kind].do(phase)

    def begin_tick(self) -> None:
        self._start = self._colors()

    def end_tick(self) -> tuple[int, bool]:
        before, after = self._start, self._colors()
        # Users may recolour patches between ticks, and that is no cycle.
        returned = after == self._before and before == self._after
        changed = 0 if before == after else sum(map(ne, before, after))
        self._before, self._after, self._start = before, after, after
        return changed, returned

    def check(self, neighborhood: Neighborhood) -> None:
        check_links(neighborhood)

    def _build(self, neighborhood: Neighborhood, *, keep_colors: bool) -> None:
        patches = self.patches = self.patches or [*self._model.agents_by_type[self._kind]]
        kept = [(patch, patch.color, patch.new_color) for patch in patches if keep_colors]
        self._counts.release()
        self._counts = Counts(patches, chain.from_iterable(neighborhood.lists(patches)))
        lists = self._counts.lists
        for patch, inner, ring in zip(patches, lists[::2], lists[1::2], strict=True):
            patch.setup(inner, ring)
        for patch, color, new_color in kept:
            patch.color, patch.new_color = color, new_color

    def paint(self, colors: NDArray[Any], new_colors: NDArray[Any] | None = None) -> None:
        for patch, color in zip(self.patches, _list(colors), strict=True):
            patch.color = color
        if new_colors is not None:
            for patch, color in zip(self.patches, _list(new_colors), strict=True):
                patch.new_color = color
        self.begin_tick()

    def white(self) -> int:
        return self._colors().count(WHITE)

    def colors(self) -> Colors:
        return self._array(self._colors())

    def new_colors(self) -> Colors:
        return self._array([patch.new_color for patch in self.patches])

    def previous_colors(self) -> Colors:
        return self._array(self._before)

    def other_colors(self) -> NDArray[np.uint8] | None:
        both = self._colors() + [patch.new_color for patch in self.patches]
        if (found := {*both}) <= {BLACK, WHITE}:
            return None
        places = {color: _place(color) for color in found}
        return np.array([places[color] for color in both], np.uint8).reshape(2, *self._shape)

    def edited_patch(self) -> Patch | None:
        for patch, given in zip(self.patches, self.neighborhood.lists(self.patches), strict=True):
            for now, then in zip((patch.inner_neighbors, patch.ring_neighbors), given, strict=True):
                if now != then and sorted(map(id, now)) != sorted(map(id, then)):
                    return patch
        return None

    def remember(self, previous_colors: Colors) -> None:
        self._before, self._after = _list(previous_colors), self._colors()

    def _colors(self) -> list[int]:
        return self._counts.colors()

    def _array(self, colors: list[int]) -> Colors:
        return np.array([color == WHITE for color in colors]).reshape(self._shape)

    def __getstate__(self) -> tuple[dict[str, Any], list[Any]]:
        lists = [(patch.inner_neighbors, patch.ring_neighbors) for patch in self.patches]
        tallied = [one for one in self._counts.lists if isinstance(one, TalliedNeighbors)]
        return vars(self) | {"_counts": tallied}, lists

    def __setstate__(self, state: tuple[dict[str, Any], list[Any]]) -> None:
        attributes, lists = state
        vars(self).update(attributes)
        copies = attributes["_counts"]
        self._counts = Counts(self.patches, copies)
        made = dict(zip(map(id, copies), self._counts.lists, strict=True))
        for patch, pair in zip(self.patches, lists, strict=True):
            patch.inner_neighbors, patch.ring_neighbors = (made.get(id(one), one) for one in pair)


def _list(colors: NDArray[Any]) -> list[int]:
    if colors.dtype == bool:
        colors = np.where(colors, WHITE, BLACK)
    return colors.ravel().tolist()


def _place(color: object) -> int:
    """A colour's place in a palette. Those that are no small whole number share the third."""
    if color in (BLACK, WHITE):
        return int(color == WHITE)
    return int(color) if isinstance(color, numbers.Integral) and 2 <= int(color) < 256 else 2
