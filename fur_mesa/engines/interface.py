"""What the model asks of an engine."""

from abc import ABC, abstractmethod
from typing import Any

from fur_mesa.neighborhood import Neighborhood
from fur_mesa.runs.state import State
from fur_mesa.support.world import Colors


class Engine(ABC):
    """The patches. Colours pass as bool arrays [row, column], which the receiver then owns."""

    grid: Any = None
    neighborhood: Neighborhood
    first_neighborhood: Neighborhood  # the one that a restart goes back to
    # How many patches changed, and whether the colours are those of two ticks ago.
    last_tick: tuple[int, bool]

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

    def restore(self, state: State) -> None:
        (self.reshape if hasattr(self, "neighborhood") else self.setup)(state.neighborhood)
        self.first_neighborhood = state.first_neighborhood or state.neighborhood
        self.paint(state.colors.copy(), state.new_colors.copy())
        if state.previous_colors is not None and (state.colors == state.new_colors).all():
            self._remember(state.previous_colors.copy())

    def check(self, neighborhood: Neighborhood) -> None:  # noqa: B027
        """Refuse a neighbourhood that is too large for this engine."""

    @abstractmethod
    def do(self, stage: str) -> None:
        """Have all patches "pick_new_color", or then "apply_new_color", to give `last_tick`."""

    @abstractmethod
    def paint(self, colors: Colors, new_colors: Colors | None = None) -> None:
        """Set the colours, and the new colours if given."""

    @abstractmethod
    def white(self) -> int: ...

    @abstractmethod
    def colors(self) -> Colors: ...

    @abstractmethod
    def new_colors(self) -> Colors: ...

    @abstractmethod
    def previous_colors(self) -> Colors:
        """The colours before the tick that has just run."""

    @abstractmethod
    def _remember(self, previous_colors: Colors) -> None:
        """Be as if a tick had just led from these colours to the present ones."""

    @abstractmethod
    def _build(self, neighborhood: Neighborhood, *, keep_colors: bool) -> None: ...
