"""Noticing that a run has reached a fixed point, or a cycle of two coats."""

from collections.abc import Callable
from typing import NamedTuple


class Tick(NamedTuple):
    """What one tick did."""

    changed: int
    returned: bool  # to the colours of two ticks ago; has meaning from a run's second tick


class Settling(NamedTuple):
    """The status of a run, from the moment that its rule or colours were last set.

    After a tick each new colour equals its colour, so the colours alone decide what follows.
    Only a first tick can settle ties by older new colours.
    """

    status: str = "changing"
    since: int | None = None
    seen: int = 0  # ticks

    def after(self, tick: Tick, ticks: int, first_tick_repeats: Callable[[], bool]) -> "Settling":
        seen = self.seen + 1
        if tick.changed == 0:
            status = "stable"
        elif tick.returned and (seen > 2 or (seen == 2 and first_tick_repeats())):
            status = "flip-flop"
        else:
            return Settling("changing", None, seen)
        return Settling(status, self.since if status == self.status else ticks, seen)
