"""What a run's bookkeeping asks of an engine."""

from abc import ABC, abstractmethod
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fur_mesa.neighborhood import Neighborhood
from fur_mesa.space.world import Colors


class Engine(ABC):
    """The patches. Colours pass as bool arrays [row, column], which the receiver then owns."""

    neighborhood: Neighborhood
    first_neighborhood: Neighborhood  # the one that a restart goes back to

    def setup(self, neighborhood: Neighborhood) -> None:
        """Make every colour and new colour black, and take this neighbourhood."""
        self.check(neighborhood)
        self._build(neighborhood, keep_colors=False)
        self.neighborhood = self.first_neighborhood = neighborhood

    def reshape(self, neighborhood: Neighborhood) -> None:
        """Take this neighbourhood, and keep the colours and new colours."""
        if neighborhood != self.neighborhood:
            self.check(neighborhood)
            self._build(neighborhood, keep_colors=True)
            self.neighborhood = neighborhood

    def check(self, neighborhood: Neighborhood) -> None:  # noqa: B027
        """Refuse a neighbourhood that is too large for this engine."""

    def tick(self) -> None:
        """Both phases."""
        self.do("pick_new_color")
        self.do("apply_new_color")

    @abstractmethod
    def do(self, phase: str) -> None:
        """Have all patches call the method of this name."""

    def begin_tick(self) -> None:  # noqa: B027
        """Count the changes of a tick from now on."""

    @abstractmethod
    def end_tick(self) -> tuple[int, bool]:
        """How many patches changed, and whether the colours are those of two ticks ago."""

    @abstractmethod
    def paint(self, colors: NDArray[Any], new_colors: NDArray[Any] | None = None) -> None:
        """Set the colours, and the new colours if given. Agents also take `other_colors`."""

    @abstractmethod
    def white(self) -> int: ...

    @abstractmethod
    def colors(self) -> Colors: ...

    @abstractmethod
    def new_colors(self) -> Colors: ...

    @abstractmethod
    def previous_colors(self) -> Colors:
        """The colours before the tick that has just run."""

    def other_colors(self) -> NDArray[np.uint8] | None:
        """All colours above all new colours, as numbers, if any is neither black nor white."""
        return None

    def edited_patch(self) -> Any:
        """A patch whose lists are no longer the neighbourhood's, if there is one."""
        return None

    @abstractmethod
    def remember(self, previous_colors: Colors) -> None:
        """Be as if a tick had just led from these colours to the present ones."""

    @abstractmethod
    def _build(self, neighborhood: Neighborhood, *, keep_colors: bool) -> None: ...
