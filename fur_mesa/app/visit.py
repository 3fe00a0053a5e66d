"""The page's widgets, and how their events reach the visitor's session.

They are plain widgets, updated directly. Any change of Solara state would have Solara walk the
whole page, which costs several times as much as a frame.
"""

import time
from collections.abc import Callable
from contextlib import nullcontext
from pathlib import Path
from typing import Any

import ipyvue
import traitlets
from ipywidgets import widget_serialization  # type: ignore[import-untyped]

from fur_mesa.app import SERVED, crowd, transfers
from fur_mesa.app.live import Stage
from fur_mesa.app.panes import Panes
from fur_mesa.app.session import Session
from fur_mesa.app.sliders import Sliders

_TEMPLATES = Path(__file__).with_name("templates")
_PANE_PAUSE = 1  # seconds between two drawings of a pane during Go, when the server is crowded


class _Part(ipyvue.VueTemplate):
    """A template, which calls `act([name, *arguments])`."""

    shown = traitlets.Dict().tag(sync=True)
    fixed = traitlets.Any().tag(sync=True)  # what is large, and so is sent only when it changes
    children = traitlets.Any([]).tag(sync=True, **widget_serialization)

    def __init__(self, name: str, act: Callable[..., None], **traits: Any) -> None:
        self.template_file, self.vue_act = str(_TEMPLATES / f"{name}.vue"), act
        super().__init__(layout=None, **traits)


class Visit:
    """All that one visitor has. `page` is the widget to show."""

    def __init__(self, query: str) -> None:
        self._session = session = Session(query)
        self._panes = panes = Panes(session)
        self._stage = Stage(session, self._draw_pane)
        self._sliders = Sliders(lambda name, value: self.act(["set", name, value]))
        self._parts: dict[str, _Part] = {}
        self._drawn_at = 0.0
        self._actions: dict[str, Callable[..., None]] = {
            "open": panes.open,
            "set": panes.set,
            "view": panes.view,
            "upload": panes.receive,
            "crop": panes.crop,
            "poll": panes.poll,
            "choose": session.choose,
            "new_seed": session.new_seed,
            "keep_coat": session.keep_coat,
            "show_stage": lambda stage: session.controls.show(int(stage)),
            "download": lambda what: self._stage.save(*transfers.download(session, what)),
        }
        self.page = _Part("page", self.act, fixed={"served": SERVED, "limit": transfers.MAX_BYTES})
        self._draw_pane(False)

    def act(self, event: list[Any], buffers: list[bytes] | None = None) -> None:
        name, *arguments = event
        with crowd.turn(self._session.model.world.size) if name == "set" else nullcontext():
            self._stage.act(self._actions[name], *arguments, *(buffers or []))

    def close(self) -> None:
        self._panes.close()
        self._session.close()
        self._sliders.close()
        self._stage.close()
        for widget in (self.page, *self._parts.values()):
            widget.close()

    def _draw_pane(self, by_go: bool) -> None:
        now = time.monotonic()
        too_soon = now < self._drawn_at + _PANE_PAUSE and crowd.is_crowded()
        if by_go and (too_soon or not self._session.pace.is_lively()):
            return
        self._drawn_at, tab = now, self._panes.tab
        shown, fixed = self._panes.shown()
        if tab not in self._parts:
            self._parts[tab] = _Part(tab, self.act)
        with (pane := self._parts[tab]).hold_sync():
            pane.shown, pane.fixed = shown, fixed
            if tab == "sliders":
                pane.children = self._sliders.show(shown["values"], shown["reach"])
        with self.page.hold_sync():
            self.page.shown, self.page.children = {"tab": tab}, [self._stage, pane]
