"""Past moments of a run, for looking back, in bounded memory."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable
from operator import attrgetter
from typing import NamedTuple

from fur_mesa.pictures.packing import Packed

MAX_BYTES = 24 * 2**20
MAX_MOMENTS = 1_000

_TICK = attrgetter("tick")


class Moment(NamedTuple):
    tick: int
    packed: Packed
    from_seed: bool


class Timeline:
    """Moments in the order of their ticks. When it is full, the middle of the run gives way."""

    def __init__(self, moments: Iterable[Moment] = ()) -> None:
        self.moments = [*moments]

    def add(self, moment: Moment) -> None:
        self.forget_after(moment.tick - 1)
        self.moments.append(moment)
        if len(self.moments) > min(MAX_MOMENTS, MAX_BYTES // moment.packed.nbytes):
            del self.moments[len(self.moments) // 2]

    def forget_after(self, tick: int) -> None:
        del self.moments[bisect_right(self.moments, tick, key=_TICK) :]

    def place(self, tick: int) -> int:
        """How many moments come before this tick."""
        return bisect_left(self.moments, tick, key=_TICK)

    def latest(self, tick: int) -> Moment:
        """The last moment that is not after this tick, or else the first of all."""
        return self.moments[max(0, self.place(tick + 1) - 1)]
