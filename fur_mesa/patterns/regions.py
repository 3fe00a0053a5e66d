"""Connected regions of one colour, joined across wrapped edges."""

import numpy as np
from numpy.typing import NDArray

from fur_mesa.support.compiled import compiled
from fur_mesa.support.world import Colors

# A region's spread about its centre, against a disc of the same area. A 3:1 ellipse has 1.67.
ROUND = 1.7


@compiled
def survey(colors: Colors, wrap_x: bool, wrap_y: bool) -> NDArray[np.int64]:
    """For black, then white: the number of regions, their area, and the area of the round ones.

    Patches that share a side are connected. A region as long or as tall as the world is not round.
    """
    height, width = colors.shape
    result = np.zeros((2, 3), np.int64)
    seen = np.zeros(colors.shape, np.bool_)
    # Offsets from a region's first patch. They count on past a wrapped edge, to keep its shape.
    stack = np.empty((colors.size, 2), np.int32)

    def folded(position: int, side: int) -> int:
        return position if 0 <= position < side else position % side

    for row in range(height):
        for column in range(width):
            if seen[row, column]:
                continue
            color = colors[row, column]
            seen[row, column] = True
            stack[0, 0], stack[0, 1], waiting = 0, 0, 1
            area, sum_y, sum_x, squares = 0, 0.0, 0.0, 0.0
            top, bottom, left, right = row, row, column, column
            while waiting:
                waiting -= 1
                y, x = row + stack[waiting, 0], column + stack[waiting, 1]
                area += 1
                sum_y, sum_x, squares = sum_y + y, sum_x + x, squares + y * y + x * x
                top, bottom, left, right = min(top, y), max(bottom, y), min(left, x), max(right, x)
                for v, u in ((y - 1, x), (y + 1, x), (y, x - 1), (y, x + 1)):
                    if (wrap_y or 0 <= v < height) and (wrap_x or 0 <= u < width):
                        i, j = folded(v, height), folded(u, width)
                        if colors[i, j] == color and not seen[i, j]:
                            seen[i, j] = True
                            stack[waiting, 0], stack[waiting, 1] = v - row, u - column
                            waiting += 1
            spread = squares / area - (sum_y / area) ** 2 - (sum_x / area) ** 2
            spans = bottom - top + 1 >= height > 1 or right - left + 1 >= width > 1
            totals = result[1 if color else 0]
            totals[0] += 1
            totals[1] += area
            if not spans and spread <= ROUND * area / (2 * np.pi):
                totals[2] += area
    return result
