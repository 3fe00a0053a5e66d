"""A visitor's picture, and the search for its sliders."""

import threading
from concurrent.futures import CancelledError, Future
from typing import Any

from fur_mesa.app import images

Box = tuple[float, float, float, float]

_PREVIEW_PIXELS = 400_000
_one_at_a_time = threading.Lock()  # so that a whole class's pictures still leave a core for coats


class Photo:
    """The search runs in a thread, which touches nothing of the visitor's run."""

    def __init__(self, data: bytes) -> None:
        # It is slow to load, and the first coat must not wait.
        from fur_mesa.fit import KINDS, open_picture

        picture = open_picture(data, pixels=_PREVIEW_PIXELS)
        self.preview, self.size = images.photo_address(picture.image), picture.box[2:]
        self._data, self.kinds = data, [*KINDS]
        self.found: Any = None
        self.search(None)

    def search(self, crop: Box | None, kind: str | None = None) -> None:
        """Look in this part of the picture, for any kind or one. An earlier search is given up."""
        self.crop, self.found, self.failure = crop, None, ""
        self.progress: float | None = None  # while waiting for other visitors' searches
        self._search: Future[Any] | None = Future()
        threading.Thread(target=self._fit, args=(self._search, crop, kind), daemon=True).start()

    def give_up(self) -> None:
        self._search = None

    @property
    def is_searching(self) -> bool:
        return self._search is not None

    def collect(self) -> bool:
        """Take the search's answer if it is in, and say whether that has just found sliders."""
        if not (search := self._search) or not search.done():
            return False
        self._search = None
        try:
            self.found = search.result()
        except ValueError as error:
            self.failure = str(error)
            return False
        self.crop = self.found.crop
        return True

    def _fit(self, search: Future[Any], crop: Box | None, kind: str | None) -> None:
        from fur_mesa.fit import fit

        def report(fraction: float) -> None:
            if self._search is not search:
                raise CancelledError
            self.progress = fraction

        with _one_at_a_time:
            try:
                report(0)
                search.set_result(fit(self._data, crop, kind=kind, progress=report))
            except Exception as error:  # `collect` raises it again, on the visitor's own turn
                search.set_exception(error)
