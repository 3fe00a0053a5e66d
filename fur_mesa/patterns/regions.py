"""Connected regions of one colour, joined across wrapped edges.

A region is flooded run by run. A run is a stretch of one colour within a row.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from fur_mesa.support.compiled import compiled
from fur_mesa.support.world import Colors

Array = NDArray[Any]
_signed: Any = np.int64  # for sums with the narrow, unsigned numbers in the arrays

# A region's spread about its centre, against a disc of the same area. A 3:1 ellipse has 1.67.
ROUND = 1.7


def survey(colors: Colors, wrap_x: bool, wrap_y: bool) -> list[list[int]]:
    """For black, then white: the number of regions, their area, and the area of the round ones.

    Patches that share a side are connected. A region as long or as tall as the world is not round.
    """
    height, width = colors.shape
    runs = height + int(np.count_nonzero(colors[:, 1:] != colors[:, :-1]))
    column = np.uint16 if width < 2**16 else np.uint32
    run_at, starts = np.empty(colors.shape, column), np.empty(runs + height + 1, column)
    firsts = np.empty(height + 1, np.int64)
    _find_runs(colors, run_at, starts, firsts)
    seen, stack = np.zeros(len(starts), np.bool_), np.empty((runs, 4), np.int32)
    totals = np.zeros((2, 3), np.int64)
    _flood(colors, wrap_x, wrap_y, run_at, starts, firsts, seen, stack, totals)
    return totals.tolist()


@compiled
def _find_runs(colors: Colors, run_at: Array, starts: Array, firsts: Array) -> None:
    """Row y's run k covers the columns from `starts[firsts[y] + k]` up to the next start."""
    height, width = colors.shape
    firsts[0] = 0
    for y in range(height):
        first, run = firsts[y], 0
        starts[first] = run_at[y, 0] = 0
        for x in range(1, width):
            starts[np.uintp(first + run + 1)] = x  # kept only if a run does start here
            run += colors[y, x] != colors[y, x - 1]
            run_at[y, x] = run
        starts[first + run + 1] = width
        firsts[y + 1] = first + run + 2


@compiled
def _flood(
    colors: Colors, wrap_x: bool, wrap_y: bool, run_at: Array, starts: Array, firsts: Array,
    seen: Array, stack: Array, totals: Array,
) -> None:  # fmt: skip
    height, width = colors.shape

    def visit(row: int, run: int, y: int, shift: int, waiting: int) -> int:
        """`y` and `shift` count on past a wrapped edge, to keep the region's shape."""
        if seen[firsts[row] + run]:
            return waiting
        seen[firsts[row] + run] = True
        stack[waiting, 0], stack[waiting, 1] = row, run
        stack[waiting, 2], stack[waiting, 3] = y, shift
        return waiting + 1

    for first_row in range(height):
        for first_run in range(firsts[first_row + 1] - firsts[first_row] - 1):
            waiting = visit(first_row, first_run, first_row, 0, 0)
            if not waiting:
                continue
            left = right = _signed(starts[firsts[first_row] + first_run])
            top = bottom = first_row
            color = colors[first_row, left]
            area, sum_y, sum_x, squares = 0, 0.0, 0.0, 0.0
            while waiting:
                waiting -= 1
                row, run = _signed(stack[waiting, 0]), _signed(stack[waiting, 1])
                y, shift = _signed(stack[waiting, 2]), _signed(stack[waiting, 3])
                start = _signed(starts[firsts[row] + run])
                end = _signed(starts[firsts[row] + run + 1]) - 1

                n, middle = end - start + 1, shift + (start + end) / 2
                area, sum_y, sum_x = area + n, sum_y + n * y, sum_x + n * middle
                squares += n * (y * y + middle * middle) + (n * n * n - n) / 12
                top, bottom = min(top, y), max(bottom, y)
                left, right = min(left, shift + start), max(right, shift + end)

                if wrap_x and colors[row, 0] == colors[row, width - 1]:
                    if start == 0:
                        last = _signed(run_at[row, width - 1])
                        waiting = visit(row, last, y, shift - width, waiting)
                    if end == width - 1:
                        waiting = visit(row, 0, y, shift + width, waiting)
                for step in range(-1, 2, 2):
                    other = row + step
                    if not 0 <= other < height:
                        if not wrap_y:
                            continue
                        other -= step * height
                    nearest = run_at[other, start] + (colors[other, start] != color)
                    for touching in range(nearest, run_at[other, end] + 1, 2):
                        waiting = visit(other, touching, y + step, shift, waiting)

            spread = squares / area - (sum_y / area) ** 2 - (sum_x / area) ** 2
            spans = bottom - top + 1 >= height > 1 or right - left + 1 >= width > 1
            shade = 1 if color else 0
            totals[shade, 0] += 1
            totals[shade, 1] += area
            if not spans and spread <= ROUND * area / (2 * np.pi):
                totals[shade, 2] += area
