"""Finding the best patch of coat in a photo of a whole animal."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PIL import Image
from scipy import ndimage

from fur_mesa.fit.opening import Box
from fur_mesa.fit.tones import SIDE, blur, resized

_PERIOD = 6  # pixels. The picture is shrunk step by step, until its pattern has this period.


def find_coat(image: Image.Image) -> Iterator[Box]:
    """Squares that are strongly marked throughout, at the few scales that are strongest.

    An animal's outline is strong too, but only along a line. So each place is rated by the weakest
    contrast within a few repeats of it.
    """
    levels = []
    scale = max(1.0, max(image.size) / SIDE)
    while min(image.size) / scale > 3 * _PERIOD:
        rgb = resized(image, scale).astype(np.float32)
        detail = ((blur(rgb, _PERIOD / 10) - blur(rgb, _PERIOD / 3)) ** 2).sum(axis=2)
        contrast = np.sqrt(blur(detail, _PERIOD / 3))
        floor = ndimage.minimum_filter(contrast, 3 * _PERIOD, mode="constant").max()
        levels.append((floor, scale, contrast > 0.55 * floor))
        scale *= 2**0.5

    levels.sort(key=lambda level: -level[0])
    for floor, scale, marked in levels[:3]:
        if marked.mean() > 0.7 or floor < levels[0][0] / 2:
            return  # there is no background to leave out, or only grain is left
        left, top, right, bottom = (max(0, round(at * scale)) for at in _largest_square(marked))
        yield left, top, min(right, image.width), min(bottom, image.height)


def _largest_square(marked: NDArray[Any]) -> tuple[float, ...]:
    room = ndimage.distance_transform_cdt(np.pad(marked, 1), "chessboard")[1:-1, 1:-1]
    y, x = np.add(divmod(room.argmax(), room.shape[1]), 0.5)
    half = max(1, room.max() - _PERIOD / 2)  # the blur has spread the contrast past the outline
    return x - half, y - half, x + half, y + half
