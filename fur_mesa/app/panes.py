"""The tabs beside the coat. Only the open one is kept up to date."""

import time
from functools import cache
from typing import Any

from fur_mesa import presets
from fur_mesa.app import images, link, sliders, transfers, words
from fur_mesa.app.controls import FLAT, MAX_BODY, MAX_SIDE
from fur_mesa.app.photo import Box, Photo
from fur_mesa.app.session import Offer, Session
from fur_mesa.bodies.body import MIN_SIZE
from fur_mesa.bodies.world import fitted_sliders
from fur_mesa.netlogo.commands import netlogo_commands
from fur_mesa.parameters import DEFAULTS, RADII, SETTINGS
from fur_mesa.runs.stages import EXAMPLE, stages_text

TABS = ("sliders", "safari", "photo", "measures", "world", "share", "about")
_WORLD = ("size", "width", "height", "wrap_x", "wrap_y", "seed", "tie", "engine")
_PHOTO_PIXELS = 320


class Panes:
    """What the open pane shows, and what its inputs do that is not the session's own business."""

    def __init__(self, session: Session, *, linkable: bool = True) -> None:
        self.session, self.tab, self._linkable = session, "sliders", linkable
        self._photo: Photo | None = None
        self._upload = transfers.Upload()
        self._refusals: dict[str, dict[str, Any]] = {}
        self._stages_at_refusal, self._remark = session.controls.stages, ""
        self._commands: dict[str, Any] = {}
        self._edits_at_search, self._fit_is_grown = 0, False
        self._described_until, self._described_status = 0.0, ""

    def close(self) -> None:
        if self._photo:
            self._photo.give_up()

    # What the inputs do

    def open(self, tab: str) -> None:
        if tab in TABS:
            self.tab = tab
            self._drop_refusals()

    def set(self, name: str, value: Any, stage: int | None = None) -> None:
        """`stage` is the one that was shown when the typing began.

        A refusal stays by its input, since the click that ends the typing clears a message.
        """
        self._drop_refusals(name)
        if stage:
            self.session.controls.show(int(stage))
        try:
            self.session.set(name, value)
        except ValueError as error:
            self._refusals[name] = {"typed": value, "why": words.why(error)}
            self._stages_at_refusal = self.session.controls.stages

    def _drop_refusals(self, retyped: str = "") -> None:
        """Stages take long to type, so that text waits to be mended."""
        self._refusals = {n: r for n, r in self._refusals.items() if n == "stages" != retyped}

    def view(self, view: str) -> None:
        if view in link.VIEWS:
            self.session.view = view

    def choose_skin(self, name: str) -> None:
        """A photo's radii that have not been moved since are turned to suit the new skin."""
        values, radii = self.session.controls.values, {}
        if self._fit_is_grown:
            now, then = self._fitted(values["body"]), self._fitted(name)
            if all(values[radius] == now[radius] for radius in RADII):
                radii = {radius: then[radius] for radius in RADII}
        self._drop_refusals()
        self.session.choose_skin(name, **radii)

    def _fitted(self, skin: str) -> dict[str, Any]:
        found: Any = self._photo and self._photo.found
        return found.sliders if skin == FLAT else fitted_sliders(found)

    def receive(self, offset: int, size: int, piece: bytes = b"") -> None:
        data = self._upload.receive(offset, size, piece)
        if data is not None and not transfers.open_file(self.session, data):
            photo = Photo(data)
            self.close()
            self._photo, self.tab = photo, "photo"
            self._remark, self.session.message = self.session.message, ""
            self._searching()

    def crop(self, box: Box) -> None:
        if self._photo:
            self._photo.search(box)
            self._searching()

    def overrule(self, kind: str) -> None:
        if self._photo and kind in self._photo.kinds:
            self._photo.search(self._photo.crop, kind)
            self._searching()

    def _searching(self) -> None:
        self._edits_at_search, self._fit_is_grown = self.session.edits, False
        self.session.offer = None

    @property
    def is_searching(self) -> bool:
        return bool(self._photo and self._photo.is_searching)

    def poll(self) -> None:
        """Grow the picture's sliders once they are found, unless that would replace later work."""
        if self._photo and self._photo.collect():
            if self.session.edits == self._edits_at_search:
                self.grow_fit()
            else:
                self.session.offer = Offer("Sliders for your picture are ready.", self.grow_fit)

    def grow_fit(self) -> None:
        if self._photo and (found := self._photo.found):
            usual = {name: DEFAULTS[name] for name in SETTINGS if name != "seed"}
            usual["width"], usual["height"] = found.size
            looks = {"coat": found.palette, "view": "coat"}
            sliders = self._fitted(self.session.controls.get("body"))
            self.session.adopt(usual | sliders | looks, "the fit")
            self.session.offer, self._fit_is_grown = None, True

    def write_commands(self) -> None:
        session, model = self.session, self.session.model
        try:
            if session.is_a_body:
                raise ValueError(words.FLAT_ONLY)
            if session.rule.label:
                raise ValueError("NetLogo's Fur has its own rule, and not this changed one.")
            if session.growth.from_seed and session.linked_tick() != model.ticks:
                raise ValueError("This run is too long for the page to check its commands.")
            answer = {"lines": netlogo_commands(model, from_seed=session.growth.from_seed)}
        except ValueError as error:
            answer = {"why": str(error)}
        self._commands = answer | {"tick": model.ticks, "edits": session.edits}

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
        if self.session.controls.stages != self._stages_at_refusal:  # as by a preset
            self._refusals.pop("stages", None)
        shown, fixed = show[self.tab]()
        shown |= {"refusals": {**self._refusals}, "rule": self.session.rule.label}
        return shown | {"animal": self.session.is_a_body}, fixed

    def _safari(self) -> tuple[dict[str, Any], Any]:
        return {"chosen": self.session.animal()}, _presets()

    def _photo_pane(self) -> tuple[dict[str, Any], Any]:
        if not (photo := self._photo):
            return {}, None
        shown: dict[str, Any] = {"crop": photo.crop, "failure": photo.failure}
        fixed = {"preview": photo.preview, "size": photo.size, "remark": self._remark}
        if found := photo.found:
            shown |= {"summary": found.summary, "notes": found.notes}
            if not found.exact:
                shown["others"] = [kind for kind in photo.kinds if kind != found.kind]
                shown["likely"] = found.runner_up if found.unsure else None
            shown["taken"] = self._fit_is_grown and self.session.palette == found.palette
            if shown["taken"] and not self.session.is_a_body:
                shades = self.session.model.shades
                shown["grown"] = images.photo_address(found.draw(shades, _PHOTO_PIXELS))
        return shown | {"searching": photo.is_searching, "progress": photo.progress}, fixed

    def _measures(self) -> tuple[dict[str, Any], Any]:
        session, model, start = self.session, self.session.model, time.perf_counter()
        is_due = model.status != self._described_status or not session.running
        if session.is_a_body:
            self._pattern, self._described_status = {}, ""
        elif is_due or start >= self._described_until:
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
        }, {"most": MAX_SIDE, "sizes": (MIN_SIZE, MAX_BODY), "example": EXAMPLE}

    def _share(self) -> tuple[dict[str, Any], Any]:
        session = self.session
        return {
            "query": session.query() if self._linkable else None,
            "running": session.running,
            "commands": self._commands if self._commands.get("edits") == session.edits else None,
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
