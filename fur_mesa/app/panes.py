"""The tabs beside the coat. Only the open one is kept up to date."""

import time
from functools import cache
from typing import Any

from fur_mesa import presets
from fur_mesa.app import SERVED, images, link, sliders, transfers, words
from fur_mesa.app.controls import MAX_SIDE
from fur_mesa.app.photo import Box, Photo
from fur_mesa.app.session import Session
from fur_mesa.parameters import DEFAULTS, SETTINGS
from fur_mesa.runs.stages import EXAMPLE, stages_text

TABS = ("sliders", "safari", "photo", "measures", "world", "share", "about")
_WORLD = ("width", "height", "wrap_x", "wrap_y", "seed", "tie", "engine")
_PHOTO_PIXELS = 320


class Panes:
    """What the open pane shows, and what its inputs do that is not the session's own business."""

    def __init__(self, session: Session) -> None:
        self.session, self.tab = session, "sliders"
        self._photo: Photo | None = None
        self._upload = transfers.Upload()
        self._refusal = self._remark = ""
        self._described_until, self._described_status = 0.0, ""

    def close(self) -> None:
        if self._photo:
            self._photo.give_up()

    # What the inputs do

    def open(self, tab: str) -> None:
        if tab in TABS:
            self.tab, self._refusal = tab, ""

    def set(self, name: str, value: Any) -> None:
        """A refusal stays by the inputs, since the click that ends the typing clears a message."""
        try:
            self.session.set(name, value)
            self._refusal = ""
        except ValueError as error:
            self._refusal = words.labelled(str(error))

    def view(self, view: str) -> None:
        if view in link.VIEWS:
            self.session.view = view

    def receive(self, offset: int, size: int, piece: bytes = b"") -> None:
        data = self._upload.receive(offset, size, piece)
        if data is not None and not transfers.open_file(self.session, data):
            photo = Photo(data)
            self.close()
            self._photo, self.tab = photo, "photo"
            self._remark, self.session.message = self.session.message, ""

    def crop(self, box: Box) -> None:
        if self._photo:
            self._photo.search(box)

    def poll(self) -> None:
        """Grow the picture's sliders if they have been found."""
        if self._photo and self._photo.collect():
            found = self._photo.found
            usual = {name: DEFAULTS[name] for name in SETTINGS if name != "seed"}
            usual["width"], usual["height"] = found.size
            self.session.adopt(usual | found.sliders | {"coat": found.coat, "view": "coat"})

    # What the panes show

    def shown(self) -> tuple[dict[str, Any], Any]:
        """The open tab's `shown` and `fixed`."""
        show = {
            "sliders": lambda: (sliders.shown(self.session), None),
            "safari": self._safari,
            "photo": self._photo_pane,
            "measures": self._measures,
            "world": self._world,
            "share": self._share,
            "about": lambda: ({}, None),
        }
        shown, fixed = show[self.tab]()
        return shown | {"refusal": self._refusal}, fixed

    def _safari(self) -> tuple[dict[str, Any], Any]:
        return {"chosen": self.session.animal()}, _presets()

    def _photo_pane(self) -> tuple[dict[str, Any], Any]:
        if not (photo := self._photo):
            return {}, None
        shown = {"crop": photo.crop, "failure": photo.failure, "searching": photo.is_searching}
        fixed = {"preview": photo.preview, "size": photo.size, "remark": self._remark}
        if found := photo.found:
            shown |= {"summary": found.summary, "notes": found.notes}
            if (model := self.session.model).coat == found.coat:
                shown["grown"] = images.photo_address(found.draw(model.shades, _PHOTO_PIXELS))
        return shown | {"progress": photo.progress}, fixed

    def _measures(self) -> tuple[dict[str, Any], Any]:
        session, model, start = self.session, self.session.model, time.perf_counter()
        is_news = model.status != self._described_status or not session.running
        if is_news or start >= self._described_until:
            self._pattern, self._described_status = words.pattern(model.describe()), model.status
            # A large coat is slow to measure, so during Go this takes a tenth of the time at most.
            self._described_until = start + max(0.25, 10 * (time.perf_counter() - start))
        size = model.world.size
        rows = session.growth.history.plotted(model)
        return {
            "pattern": self._pattern,
            "white": model.white_fraction,
            "changed": model.changed,
            "points": [(tick, round(white / size, 4), n) for tick, white, n, _ in rows],
            "reshaped": model.stage > 1,  # the kinds have no name for rosettes or polygons
            "blinking": model.status == "flip-flop",
            "colors": images.colors(model, session.view),
            "view": session.view,
        }, link.VIEWS

    def _world(self) -> tuple[dict[str, Any], Any]:
        controls, model = self.session.controls, self.session.model
        return {
            "values": {name: controls.get(name) for name in _WORLD},
            "stages": stages_text(controls.stages),
            "waiting": controls.waiting(model),
            "engine": model.engine,
        }, {"most": MAX_SIDE, "example": EXAMPLE}

    def _share(self) -> tuple[dict[str, Any], Any]:
        session = self.session
        return {
            "query": session.query() if SERVED else None,
            "running": session.running,
            "exact": session.linked_tick() is not None,
        }, None


@cache
def _presets() -> list[dict[str, Any]]:
    return [
        {
            "name": name,
            "label": words.preset(name, preset.note),
            "note": preset.note,
            "image": images.thumbnail(name),
            "group": name.partition("-")[0] if name not in presets.SAFARI else "animal",
        }
        for name, preset in presets.PRESETS.items()
    ]
