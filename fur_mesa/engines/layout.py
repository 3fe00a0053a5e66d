"""The kernel's memory: how a neighbourhood is laid out in it, and its buffers."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache, partial
from typing import Any

import numpy as np
from numpy import uint8, uintp

from fur_mesa.engines.kernel import LINE, STRIDE, Array, tick
from fur_mesa.neighborhood import Neighborhood


@dataclass(frozen=True, eq=False)
class Layout:
    """The arguments of `tick` that the neighbourhood alone decides."""

    shape: tuple[Any, ...]  # from `wrap_x` to `whole`
    buffers: list[tuple[int, Any]]  # from `totals` to `packed`: the length and type of each


@lru_cache(maxsize=64)
def lay_out(neighborhood: Neighborhood) -> Layout:
    world = neighborhood.world
    reach_x, reach_y = len(neighborhood.whole) - 1, neighborhood.whole[0]
    row = _round_up(world.width + 2 * reach_x, LINE)  # with its padding
    block = min(world.height, max(64, 4 * reach_y))  # rows totalled together, to stay in cache
    group = min(world.height, max(1, 2048 // row))  # rows counted together
    slot = _round_up(group * row + 2 * reach_x, STRIDE) + STRIDE + LINE  # room for a group
    inner, whole = map(neighborhood.columns, (neighborhood.inner, neighborhood.whole))
    runs = sorted({(first, last) for _, first, last in inner + whole})
    starts = {run: (i + 1) * slot + reach_x for i, run in enumerate(runs)}

    def places(columns: list[tuple[int, int, int]]) -> Array:
        """Where each column's counts are, eight to a line. The rest point to slot 0, all zeros."""
        found = [starts[first, last] + dx for dx, first, last in columns]
        return np.array(found + [0] * (-len(found) % 8), uintp).reshape(-1, 8)

    # For each distinct run, where its two totals are.
    ends = np.array([((reach_y + a) * row, (reach_y + b + 1) * row) for a, b in runs], uintp)
    sizes = reach_x, reach_y, row, block, group, slot
    # The narrowest types that hold the count of a run, and of an ellipse.
    narrow, wide = map(np.min_scalar_type, (2 * reach_y + 1, sum(neighborhood.sizes)))
    return Layout(
        (world.wrap_x, world.wrap_y, *sizes, ends, places(inner), places(whole)),
        [
            ((block + 2 * reach_y + 1) * row + slot, narrow),
            ((len(runs) + 1) * slot, narrow),
            *((slot, kind) for kind in (wide, wide, uint8, uint8)),
        ],
    )


@lru_cache(maxsize=2)
def ticker(layout: Layout, thread: int) -> Callable[..., tuple[int, int, bool]]:
    """`tick` for one thread's use, with all its arguments before `top` given.

    The buffers carry nothing from one tick to the next, so models with one layout share them.
    """
    return partial(tick, *layout.shape, *(_zeros(*buffer) for buffer in layout.buffers))


def _zeros(n: int, kind: Any) -> Array:
    buffer = np.zeros(n + LINE, kind)
    return buffer[-buffer.ctypes.data % LINE // buffer.itemsize :][:n]


def _round_up(n: int, unit: int) -> int:
    return -(-n // unit) * unit
