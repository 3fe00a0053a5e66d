"""Coats as pictures."""

import io
from typing import NamedTuple

import numpy as np
from PIL import Image, ImageColor

from fur_mesa.neighborhood import Colors


class Coat(NamedTuple):
    """The colours in which black and white patches are drawn."""

    black: str
    white: str


BLACK_AND_WHITE = Coat("#000000", "#ffffff")


def picture(colors: Colors, coat: Coat = BLACK_AND_WHITE, scale: int = 1) -> Image.Image:
    """A two-colour image with `scale` x `scale` pixels for each patch."""
    image = Image.fromarray(colors.astype(np.uint8))
    image.putpalette([channel for color in coat for channel in ImageColor.getrgb(color)])
    return image.resize((image.width * scale, image.height * scale), Image.Resampling.NEAREST)


def fitting_scale(width: int, height: int, pixels: int) -> int:
    """The largest whole scale that keeps the longer side within `pixels`, or else 1."""
    return max(1, pixels // max(width, height))


def thumbnail(colors: Colors, coat: Coat, pixels: int) -> Image.Image:
    """A picture of about `pixels` on its longer side, of every nth patch if the world is huge."""
    every = -(-max(colors.shape) // 2048)
    height, width = colors.shape
    return picture(colors[::every, ::every], coat, fitting_scale(width, height, pixels))


def png(image: Image.Image) -> bytes:
    buffer = io.BytesIO()
    image.save(buffer, "PNG", compress_level=1)
    return buffer.getvalue()
