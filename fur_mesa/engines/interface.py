"""What the model asks of an engine."""

from typing import Any, NamedTuple, Protocol

from fur_mesa.neighborhood import Colors, Neighborhood


class Tick(NamedTuple):
    """What one tick did."""

    white: int
    changed: int
    returned: bool  # to the colours of two ticks ago; has meaning from a run's second tick


class Engine(Protocol):
    """Colours pass as bool arrays [row, column], which the receiver then owns."""

    grid: Any

    def setup(self, neighborhood: Neighborhood) -> None:
        """Make every colour and new colour black, and take this neighbourhood."""

    def tick(self, ratio: float, tie: str) -> Tick:
        """Have every patch pick its new colour, then apply it."""

    def paint(self, colors: Colors, new_colors: Colors | None = None) -> None:
        """Set the colours, and the new colours if given."""

    def colors(self) -> Colors: ...

    def new_colors(self) -> Colors: ...

    def previous_colors(self) -> Colors:
        """The colours before the tick that has just run."""
