"""Past moments of a run, for looking back, in bounded memory."""

from bisect import bisect_left, bisect_right
from dataclasses import replace
from operator import attrgetter
from typing import Any

import numpy as np

from fur_mesa.runs.state import State

MAX_BYTES = 24 * 2**20
MAX_MOMENTS = 1_000

_TICK = attrgetter("tick")
_NO_COAT = np.zeros((0, 0), bool)


class Moment:
    """A model's state, with its coats packed to a bit for each patch."""

    def __init__(self, state: State, *, from_seed: bool) -> None:
        self.tick, self.from_seed = state.ticks, from_seed
        coats = state.colors, state.new_colors, state.previous_colors
        self._coats = [None if coat is None else np.packbits(coat) for coat in coats]
        self._generator = np.array(state.generator, np.int32)
        self._rest = replace(
            state, colors=_NO_COAT, new_colors=_NO_COAT, previous_colors=None, generator=None
        )
        self.size = 3 * state.colors.size // 8 + self._generator.nbytes

    def state(self) -> State:
        world = self._rest.neighborhood.world
        coats: dict[str, Any] = {
            name: np.unpackbits(bits, count=world.size).view(bool).reshape(-1, world.width)
            for name, bits in zip(
                ("colors", "new_colors", "previous_colors"), self._coats, strict=True
            )
            if bits is not None
        }
        return replace(self._rest, **coats, generator=self._generator.tolist())


class Timeline:
    """Moments in the order of their ticks. When it is full, the middle of the run gives way."""

    def __init__(self) -> None:
        self.moments: list[Moment] = []

    def add(self, moment: Moment) -> None:
        self.forget_after(moment.tick - 1)
        self.moments.append(moment)
        if len(self.moments) > min(MAX_MOMENTS, MAX_BYTES // moment.size):
            del self.moments[len(self.moments) // 2]

    def forget_after(self, tick: int) -> None:
        del self.moments[bisect_right(self.moments, tick, key=_TICK) :]

    def place(self, tick: int) -> int:
        """How many moments come before this tick."""
        return bisect_left(self.moments, tick, key=_TICK)

    def latest(self, tick: int) -> Moment:
        """The last moment that is not after this tick, or else the first of all."""
        return self.moments[max(0, self.place(tick + 1) - 1)]
