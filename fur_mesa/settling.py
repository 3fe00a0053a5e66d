"""Noticing that a run has reached a fixed point, or a cycle of two coats."""

from collections.abc import Callable

from fur_mesa.engines.interface import Tick


class Settling:
    """The status of a run, from the moment that its rule or colours were last set.

    After a tick each new colour equals its colour, so the colours alone decide what follows.
    Only a first tick can settle ties by older new colours.
    """

    def __init__(self) -> None:
        self.status = "changing"
        self.since: int | None = None
        self._seen = 0

    def update(self, tick: Tick, ticks: int, first_tick_repeats: Callable[[], bool]) -> None:
        self._seen += 1
        if tick.changed == 0:
            status = "stable"
        elif tick.returned and (self._seen > 2 or (self._seen == 2 and first_tick_repeats())):
            status = "flip-flop"
        else:
            status = "changing"
        if status != self.status:
            self.status, self.since = status, None if status == "changing" else ticks
