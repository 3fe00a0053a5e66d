"""One tick over a band of rows, compiled.

Each column of an ellipse is one run of cells. With running totals down the world's columns, the
white patches in a run are one subtraction, and an ellipse is one addition for each of its columns.
The totals may overflow: a difference is still right as long as the run's own count fits.

Rows are padded and laid end to end, so every loop is a long flat one that the compiler vectorises,
even in a narrow world. Indices are unsigned to spare Numba's check for negative ones.
"""

from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy import uint8, uint16, uintp
from numpy.typing import NDArray

from fur_mesa.neighborhood import Neighborhood
from fur_mesa.support.compiled import compiled, compiled_part, prefer_wide_vectors

Array = NDArray[Any]
_LINE = 64  # bytes in a cache line; buffers and rows start on one
_STRIDE = 256  # cells in one turn of a vectorised loop; lengths are rounded up to leave no tail


class Layout(NamedTuple):
    """Where the kernel finds things, worked out once for a neighbourhood."""

    wrap_x: bool
    wrap_y: bool
    reach_x: int
    reach_y: int
    row: int  # length of a padded row
    group: int  # rows counted together
    slot: int  # length of one run's counts for a group
    runs: Array  # for each distinct run: where its two totals are
    inner: Array  # where each column's counts are, eight to a line; padded with slot 0, all zeros
    whole: Array
    run_type: Array  # empty arrays that carry the narrowest types that hold a run and an ellipse
    count_type: Array


@lru_cache(maxsize=64)
def layout(neighborhood: Neighborhood) -> Layout:
    world = neighborhood.world
    reach_x, reach_y = len(neighborhood.whole) - 1, neighborhood.whole[0]
    row = _round_up(world.width + 2 * reach_x, _LINE)
    group = min(world.height, max(1, 2048 // row))
    slot = _round_up(group * row + 2 * reach_x, _STRIDE) + _STRIDE + _LINE
    inner, whole = map(neighborhood.columns, (neighborhood.inner, neighborhood.whole))
    runs = sorted({(first, last) for _, first, last in inner + whole})
    starts = {run: (i + 1) * slot + reach_x for i, run in enumerate(runs)}

    def places(columns: list[tuple[int, int, int]]) -> Array:
        found = [starts[first, last] + dx for dx, first, last in columns]
        return np.array(found + [0] * (-len(found) % 8), uintp).reshape(-1, 8)

    return Layout(
        world.wrap_x,
        world.wrap_y,
        reach_x,
        reach_y,
        row,
        group,
        slot,
        np.array([((reach_y + a) * row, (reach_y + b + 1) * row) for a, b in runs], uintp),
        places(inner),
        places(whole),
        np.empty(0, np.min_scalar_type(2 * reach_y + 1)),
        np.empty(0, np.min_scalar_type(sum(neighborhood.sizes))),
    )


def _round_up(n: int, unit: int) -> int:
    return -(-n // unit) * unit


@compiled
def tick(
    top: int, bottom: int, colors: Array, spare: Array, ties_from_spare: bool,
    ratio: float, p: int, q: int,
    wrap_x: bool, wrap_y: bool, reach_x: int, reach_y: int, row: int, group: int, slot: int,
    runs: Array, inner: Array, whole: Array, run_type: Array, count_type: Array,
) -> tuple[int, int, bool]:  # fmt: skip
    """Write the next colours of rows `top` to `bottom` over `spare`.

    Returns how many are white, how many changed, and whether any differs from what `spare` held.
    """
    prefer_wide_vectors()
    width = colors.shape[1]
    block = min(bottom - top, max(64, 4 * reach_y))  # rows totalled together, to stay in cache
    totals = _zeros((block + 2 * reach_y + 1) * row + slot, run_type)
    run_counts = _zeros((len(runs) + 1) * slot, run_type)
    activators, everyone = _zeros(slot, count_type), _zeros(slot, count_type)
    verdicts, packed = _zeros(slot, colors), _zeros(slot, colors)
    flat_colors, flat_spare = colors.ravel(), spare.ravel()
    white = changed = differs = 0

    for start in range(top, bottom, block):
        stop = min(start + block, bottom)
        _total_down(colors, start - reach_y, stop + reach_y, reach_x, wrap_x, wrap_y, totals, row)
        for first in range(start, stop, group):
            rows = min(group, stop - first)
            n = -(-((rows - 1) * row + width) // _STRIDE) * _STRIDE
            padded = n - (-2 * reach_x // _LINE) * _LINE
            _count_runs(totals[(first - start) * row :], runs, run_counts, slot, padded)
            _add_columns(run_counts, inner, activators, n)
            _add_columns(run_counts, whole, everyone, n)
            _judge(activators, everyone, ratio, p, q, verdicts, n)
            these = slice(first * width, (first + rows) * width)
            unpadded = _unpad(verdicts, rows, row, width, packed) if rows > 1 else verdicts
            counts = _commit(unpadded, flat_colors[these], flat_spare[these], ties_from_spare)
            white += counts[0]
            changed += counts[1]
            differs |= counts[2]
    return white, changed, differs != 0


@compiled_part
def _zeros(n: int, like: Array) -> Array:
    buffer = np.zeros(n + _LINE, like.dtype)
    skip = -np.int64(buffer.ctypes.data) % _LINE // buffer.itemsize
    return buffer[skip : skip + n]


@compiled_part
def _total_down(
    colors: Array, top: int, bottom: int, reach_x: int, wrap_x: bool, wrap_y: bool,
    totals: Array, row: int,
) -> None:  # fmt: skip
    """Row i of `totals` becomes the sum of the first i padded rows. Past an edge is black."""
    prefer_wide_vectors()
    height, width = colors.shape
    for y in range(top, bottom):
        above, here = (y - top) * row, (y - top + 1) * row
        if not (wrap_y or 0 <= y < height):
            for i in range(uintp(row)):
                totals[uintp(here) + i] = totals[uintp(above) + i]
            continue
        cells = colors[y % height]
        old, new = uintp(above + reach_x), uintp(here + reach_x)
        for i in range(uintp(width)):
            totals[new + i] = totals[old + i] + cells[i]
        if wrap_x:
            for i in range(reach_x):
                totals[here + i] = totals[here + width + i]
                totals[here + reach_x + width + i] = totals[here + reach_x + i]


@compiled_part
def _count_runs(totals: Array, runs: Array, run_counts: Array, slot: int, n: int) -> None:
    prefer_wide_vectors()
    for run in range(len(runs)):
        above, below, out = runs[run, 0], runs[run, 1], uintp((run + 1) * slot)
        for i in range(uintp(n)):
            run_counts[out + i] = totals[below + i] - totals[above + i]


@compiled_part
def _add_columns(counts: Array, columns: Array, out: Array, n: int) -> None:
    prefer_wide_vectors()
    for line in range(len(columns)):
        a, b, c, d = columns[line, 0], columns[line, 1], columns[line, 2], columns[line, 3]
        e, f, g, h = columns[line, 4], columns[line, 5], columns[line, 6], columns[line, 7]
        for i in range(uintp(n)):
            total = counts[a + i] + counts[b + i] + counts[c + i] + counts[d + i]
            total += counts[e + i] + counts[f + i] + counts[g + i] + counts[h + i]
            out[i] = total + out[i] if line else total


@compiled_part
def _judge(
    activators: Array, everyone: Array, ratio: float, p: int, q: int, verdicts: Array, n: int
) -> None:
    """0 for black, 1 for a tie, 2 for white."""
    prefer_wide_vectors()
    narrow = activators.dtype.type
    if q:
        for i in range(n):
            a, b = uint16(q * activators[i]), uint16(p * narrow(everyone[i] - activators[i]))
            verdicts[i] = (a > b) + (a >= b)
    else:
        for i in range(n):
            x, y = np.float64(activators[i]), ratio * narrow(everyone[i] - activators[i])
            verdicts[i] = (x > y) + (x >= y)


@compiled_part
def _unpad(verdicts: Array, rows: int, row: int, width: int, packed: Array) -> Array:
    """Whole padded rows are copied, which is quicker. Each overwrites the padding of the last."""
    for y in range(rows):
        for i in range(uintp(row)):
            packed[uintp(y * width) + i] = verdicts[uintp(y * row) + i]
    return packed


@compiled_part
def _commit(verdicts: Array, colors: Array, spare: Array, ties_from_spare: bool) -> tuple[Any, ...]:
    prefer_wide_vectors()
    # Narrow sums vectorise well. A row or group is at most 65535 long, so they can't overflow.
    white, changed, differs = uint16(0), uint16(0), uint8(0)
    for i in range(len(colors)):
        color, old = colors[i], spare[i]
        new = uint8(uint8(verdicts[i] + (old if ties_from_spare else color)) >> 1)
        spare[i] = new
        white = uint16(white + new)
        changed = uint16(changed + uint8(new ^ color))
        differs = uint8(differs | (new ^ old))
    return white, changed, differs
