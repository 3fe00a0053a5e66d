"""A tick at the default sliders, by the usual libraries. Each maps one coat to the next."""

from collections.abc import Callable

import cv2
import numpy as np
from scipy import fft, ndimage

Step = Callable[[np.ndarray], np.ndarray]

_SQUARES = np.add(*np.mgrid[-6:7, -6:7] ** 2)
_INNER, _RING = _SQUARES <= 9, (_SQUARES > 9) & (_SQUARES <= 36)
_WEIGHTS = (20 * _INNER - 7 * _RING).astype(np.float32)  # one pass, exact at the ratio 0.35


def correlate(colors: np.ndarray) -> np.ndarray:
    cells = colors.view(np.uint8)
    activators = ndimage.correlate(cells, _INNER[3:-3, 3:-3].astype(np.uint8), mode="wrap")
    inhibitors = ndimage.correlate(cells, _RING.astype(np.uint8), mode="wrap")
    difference = activators - 0.35 * inhibitors
    return np.where(difference == 0, colors, difference > 0)


def fourier(side: int) -> Step:
    """Single precision, with the kernel's transform made once."""
    kernel = np.roll(np.pad(_WEIGHTS, (0, side - 13)), (-6, -6), (0, 1))
    transform = fft.rfft2(kernel)

    def step(colors: np.ndarray) -> np.ndarray:
        spectrum = fft.rfft2(colors.astype(np.float32))
        spectrum *= transform
        difference = fft.irfft2(spectrum, overwrite_x=True)
        difference += colors  # a tie keeps its colour
        return difference > 0.5

    return step


def opencv(colors: np.ndarray) -> np.ndarray:
    cv2.setNumThreads(1)
    weights = _WEIGHTS.copy()
    weights[6, 6] += 1  # a tie keeps its colour
    padded = cv2.copyMakeBorder(colors.view(np.uint8), 6, 6, 6, 6, cv2.BORDER_WRAP)
    return cv2.filter2D(padded, -1, weights)[6:-6, 6:-6] > 0
