"""How large a picture file may be."""

import math

from fur_mesa.parameters import MAX_SIDE

MAX_PIXELS = 16_384 * 16_384
MAX_GIF_PIXELS = 178_956_970  # in a frame: past this, Pillow neither writes nor opens one


def check_picture(width: int, height: int, scale: int, *, gif: bool) -> None:
    what, most = ("GIF", MAX_GIF_PIXELS) if gif else ("PNG", MAX_PIXELS)
    if (fits := min(MAX_SIDE // max(width, height), math.isqrt(most // (width * height)))) < scale:
        fix = f"lower --scale to {fits}" if fits else "use a smaller world, or save a .png"
        raise ValueError(
            f"A {what} may have {most:,} pixels and {MAX_SIDE:,} on a side, and this one would be "
            f"{width * scale} x {height * scale}: {fix}."
        )
