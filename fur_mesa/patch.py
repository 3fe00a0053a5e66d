"""The agent: one cell of skin, and the rule that it follows."""

from types import SimpleNamespace
from typing import Any

import mesa

WHITE = 1  # a pigment cell: it activates near itself and inhibits farther away
BLACK = 0  # no pigment, and the only colour that is false


class Patch(mesa.Agent):
    """A cell of skin. To change the rule, subclass it and pass `FurModel(patch_class=...)`."""

    color: int
    new_color: int
    inner_neighbors: list["Patch"]  # these include the patch itself
    ring_neighbors: list["Patch"]

    def pick_new_color(self) -> None:
        """Stage one: weigh the white patches nearby against those in the ring."""
        if self._tally.is_current:  # neighbours report each change, which saves counting them
            activators, inhibitors = self._activators, self._inhibitors
        else:
            activators = len([patch for patch in self.inner_neighbors if patch.color])
            inhibitors = len([patch for patch in self.ring_neighbors if patch.color])

        difference = activators - self.model.ratio * inhibitors
        if difference > 0:
            self.new_color = WHITE
        elif difference < 0:
            self.new_color = BLACK
        elif self.model.tie == "keep":
            self.new_color = self.color
        # On a tie NetLogo leaves new_color as it was, which need not be the present colour.

    def apply_new_color(self) -> None:
        """Stage two, once every patch has picked."""
        self.color = self.new_color

    def setup(self, inner_neighbors: list["Patch"], ring_neighbors: list["Patch"]) -> None:
        """Start black, with new neighbours."""
        self.color = self.new_color = BLACK
        self.inner_neighbors = inner_neighbors
        self.ring_neighbors = ring_neighbors

    def __init__(self, model: mesa.Model) -> None:
        super().__init__(model)
        Patch.setup(self, [], [])
        self._tally: Any = _NO_TALLY  # engines/tally.py keeps these three
        self._activators = self._inhibitors = 0

    def __getstate__(self) -> dict[str, Any]:
        # Pickle would recurse from neighbour to neighbour; the engine saves the lists instead.
        lists = ("inner_neighbors", "ring_neighbors")
        return {name: value for name, value in vars(self).items() if name not in lists}


_NO_TALLY = SimpleNamespace(is_current=False)
