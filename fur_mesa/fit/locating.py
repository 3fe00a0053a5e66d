"""Finding the best patch of coat in a photo of a whole animal."""

import numpy as np
from PIL import Image
from scipy import ndimage

from fur_mesa.fit.borders import best_rectangle
from fur_mesa.fit.opening import Box
from fur_mesa.fit.tones import blur, resized

_SIDE = 640


def find_coat(image: Image.Image) -> Box | None:
    """The largest box that is strongly marked throughout, at whichever scale is strongest.

    An animal's outline is strong too, but only along a line. So each place is rated by the weakest
    contrast within a few repeats of it.
    """
    scale = max(1, max(image.size) / _SIDE)
    rgb = resized(image, scale).astype(np.float32)
    best, period = None, 6.0
    while 3 * period < min(rgb.shape[:2]):
        detail = ((blur(rgb, period / 10) - blur(rgb, period / 3)) ** 2).sum(axis=2)
        contrast = np.sqrt(blur(detail, period / 3))
        floor = ndimage.minimum_filter(contrast, round(3 * period), mode="constant").max()
        if best is None or floor > best[0]:
            best = floor, contrast, scale
        # Shrinking the picture in place of widening the blurs keeps the work small.
        scale *= 2**0.5
        rgb = resized(image, scale).astype(np.float32)
    if best is None or best[0] < 1:
        return None
    floor, contrast, scale = best
    rows, columns = best_rectangle(np.where(contrast > 0.7 * floor, 1.0, -6.0))
    left, top, right, bottom = (
        round(edge * scale) for edge in (columns.start, rows.start, columns.stop, rows.stop)
    )
    return left, top, min(right, image.width), min(bottom, image.height)
