"""A run as an animated GIF."""

from typing import BinaryIO

from fur_mesa.patterns import drawing
from fur_mesa.presets import Coat
from fur_mesa.support.world import Colors

MAX_PIXELS = 16_384 * 16_384
MAX_FRAMES = 500


class Film:
    """The frames of a GIF. A run too long to keep whole is kept at every 2nd, 4th... tick."""

    def __init__(self, first: Colors, scale: int) -> None:
        self.every = 1
        self._scale, self._frames, self._seen = scale, [first], 0
        self._room = max(2, min(MAX_FRAMES, MAX_PIXELS // (first.size * scale**2)))
        self._last = first

    def add(self, colors: Colors) -> None:
        self._seen, self._last = self._seen + 1, colors
        if self._seen % self.every == 0:
            self._frames.append(colors)
        if len(self._frames) > self._room:
            self._frames, self.every = self._frames[::2], self.every * 2

    def write(self, file: BinaryIO, coat: Coat) -> None:
        frames = self._frames if self._frames[-1] is self._last else [*self._frames, self._last]
        first, *rest = (drawing.picture(frame, coat, self._scale) for frame in frames)
        pauses = [200] * len(rest) + [1500]
        first.save(file, "GIF", save_all=True, append_images=rest, duration=pauses, loop=0)
