"""The array engine: the agents' results from two bytes a patch and a compiled kernel."""

import gc
import multiprocessing
import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from fractions import Fraction
from functools import cache, lru_cache, partial
from itertools import pairwise
from threading import get_ident
from typing import Any
from weakref import WeakSet

import mesa
import numba
import numpy as np

from fur_mesa.engines.interface import Engine
from fur_mesa.engines.kernel import Array, tick
from fur_mesa.engines.layout import Memory, buffers, memory_of
from fur_mesa.neighborhood import Neighborhood
from fur_mesa.processes.cores import cores
from fur_mesa.space.world import Colors, World

_PATCHES_PER_THREAD = 400_000  # with fewer, waking a thread costs more than it saves
ONLY_NETLOGOS_PHASES = (
    'It has no agents, and runs only NetLogo\'s two phases, in their order. Use engine="agents".'
)
_LARGE: "WeakSet[ArrayEngine]" = WeakSet()


class ArrayEngine(Engine):
    """Two arrays that swap at each tick: the colours, and a spare that the tick overwrites.

    After a tick the spare holds the previous colours, and the new colours equal the colours.
    After `paint` the new colours may differ, and the spare holds them.

    The kernel skips the rows around which the last tick changed nothing. That is right only while
    the rule is the same and nothing else has touched the colours.
    """

    _colors: Array
    _spare: Array
    _painted: bool
    _white: int | None
    _last_ratio: float | None  # None once the colours or the neighbourhood have been set
    _picked: tuple[float, int, tuple[int, bool]] | None = None  # what the second phase will bring
    _ticked: tuple[int, bool] | None = None

    def __init__(self, model: mesa.Model, world: World, threads: int | None) -> None:
        if world.size > 4_000_000:
            if _LARGE:  # Mesa models are cycles, so a discarded one keeps its arrays until this
                gc.collect()
            _LARGE.add(self)
        bands = max(1, min(world.height, world.size // _PATCHES_PER_THREAD))
        if bands > 1:
            bands = min(bands, threads or _spare_threads())
        self._bands = list(pairwise(world.height * i // bands for i in range(bands + 1)))
        self._model, self._shape = model, (world.height, world.width)
        self._changed_at, self._clock = np.zeros(world.height, np.int64), 1  # never set back

    def _build(self, neighborhood: Neighborhood, *, keep_colors: bool) -> None:
        self._sizes, self._memory = neighborhood.sizes, memory_of(neighborhood)
        self._last_ratio = None
        if not keep_colors:
            self.paint(np.zeros(self._shape, bool), np.zeros(self._shape, bool))

    def do(self, phase: str) -> None:
        if phase == "pick_new_color" and not self._picked:
            ratio = self._model.ratio
            whitened, changed, moved_on = self._pick(ratio, self._model.tie)
            white = self.white() + int(whitened - (changed - whitened))
            self._picked = ratio, white, (int(changed), not moved_on)
        elif phase == "apply_new_color" and self._picked:
            self._colors, self._spare, self._painted = self._spare, self._colors, False
            self._last_ratio, self._white, self._ticked = self._picked
            self._picked = None
            self._clock += 1
        else:
            raise ValueError(f"The array engine can't do {phase!r} here. {ONLY_NETLOGOS_PHASES}")

    def begin_tick(self) -> None:
        if self._picked:  # the last tick was interrupted, and the spare holds its new colours
            self._picked, self._last_ratio = None, None
        self._ticked = None

    def end_tick(self) -> tuple[int, bool]:
        ticked, self._ticked = self._ticked, None
        if not ticked:
            raise ValueError(f"This step did not tick the array. {ONLY_NETLOGOS_PHASES}")
        return ticked

    def _pick(self, ratio: float, tie: str) -> Sequence[int]:
        """Write the new colours over the spare, and return the kernel's counts."""
        ties_from_spare = self._painted and tie == "netlogo"
        rule = float(ratio), *exact_fraction(ratio, *self._sizes), ties_from_spare
        since = self._clock - 1 if ratio == self._last_ratio else 0
        work = self._memory, rule, (self._changed_at, since, self._clock), self._colors, self._spare
        if len(self._bands) == 1:
            return _tick_band(*work, self._bands[0])
        return _in_threads(partial(_tick_band, *work), *self._bands)

    def paint(self, colors: Array, new_colors: Array | None = None) -> None:
        if any(one is not None and one.dtype != bool for one in (colors, new_colors)):
            raise ValueError('The array engine holds only black and white. Use engine="agents".')
        colors = colors.reshape(self._shape)
        if new_colors is not None:
            self._spare = new_colors.view(np.uint8)
        elif not self._painted:
            self._spare = self._colors
        self._colors, self._painted = colors.view(np.uint8), True
        self._white = self._last_ratio = None

    def white(self) -> int:
        if self._white is None:
            self._white = int(np.count_nonzero(self._colors.view(bool)))
        return self._white

    def colors(self) -> Colors:
        return self._colors.view(bool).copy()

    def new_colors(self) -> Colors:
        return (self._spare if self._painted else self._colors).view(bool).copy()

    def previous_colors(self) -> Colors:
        return self._spare.view(bool).copy()

    def remember(self, previous_colors: Colors) -> None:
        self._spare, self._painted = previous_colors.view(np.uint8), False


@lru_cache(maxsize=1024)
def exact_fraction(ratio: float, activators: int, inhibitors: int) -> tuple[int, int]:
    """A fraction p/q that may stand in for the ratio, or (0, 0) if none is found.

    Comparing q * A with p * I in 16 bits is faster than float64. It may be done only if it gives
    the same answer as A against the rounded ratio * I for all counts up to the given ones: that
    is, if both products fall on, or between, the same whole numbers.
    """
    if not 0 <= ratio < 2**16 or activators >= 2**16:
        return 0, 0
    p, q = Fraction(ratio).limit_denominator((2**16 - 1) // activators).as_integer_ratio()
    counts = np.arange(inhibitors + 1)
    rounded = float(ratio) * counts
    same = (np.floor(rounded) == p * counts // q) & (np.ceil(rounded) == -(-p * counts // q))
    return (p, q) if p * inhibitors < 2**16 and same.all() else (0, 0)


def _tick_band(memory: Memory, *work: Any) -> Sequence[int]:
    return tick(memory.for_kernel, buffers(memory, get_ident()), *work)


def _in_threads(tick_band: Callable[[Any], Sequence[int]], own: Any, *others: Any) -> list[int]:
    """The kernel's counts, added up over this thread's own band and the others."""
    futures = [_pool().submit(tick_band, band) for band in others]
    try:
        first = tick_band(own)
    finally:
        wait(futures)
    return [*map(sum, zip(first, *(future.result() for future in futures), strict=True))]


def _spare_threads() -> int:
    in_worker = multiprocessing.parent_process() is not None
    return 1 if in_worker else min(cores(), numba.config.NUMBA_NUM_THREADS)


@cache
def _pool() -> ThreadPoolExecutor:
    """Shared by all models. Numba's own threads are not safe under concurrent callers."""
    return ThreadPoolExecutor(thread_name_prefix="fur-mesa")


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_pool.cache_clear)  # a forked child inherits no threads
