"""The page's parts, and how their events reach the visitor's session."""

import time
from collections.abc import Callable
from contextlib import nullcontext
from pathlib import Path
from typing import Any

import solara

from fur_mesa.app import SERVED, crowd, sliders, transfers
from fur_mesa.app.live import Stage
from fur_mesa.app.panes import COMPONENTS, Panes
from fur_mesa.app.session import Session

_STYLE = (Path(__file__).parent / "templates" / "style.css").read_text("utf-8")
_PANE_PAUSE = 2  # seconds between two drawings of a pane during Go, when the server is crowded


@solara.component_vue("templates/page.vue", vuetify=False)
def Frame(
    tab: str, served: bool, limit: int, children: list[Any], event_act: Callable[..., None]
) -> None: ...


class Visit:
    """All that one visitor has. `draw` has Solara show the open pane."""

    draw: Callable[[Any], None]

    def __init__(self, query: str) -> None:
        self.session = session = Session(query)
        self.panes = panes = Panes(session)
        self.stage = Stage(session, self._drawn)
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
            "download": lambda what: self.stage.save(*transfers.download(session, what)),
        }

    def act(self, event: list[Any], buffers: list[bytes] | None = None) -> None:
        """A template calls `act([name, *arguments])`."""
        name, *arguments = event
        with crowd.turn(self.session.model.world.size) if name == "set" else nullcontext():
            self.stage.act(self._actions[name], *arguments, *(buffers or []))

    def slide(self, name: str, value: float) -> None:
        self.act(["set", name, value])

    def close(self) -> None:
        self.panes.close()
        self.session.close()
        self.stage.close()

    def _drawn(self, by_go: bool) -> None:
        now = time.monotonic()
        if not by_go or now > self._drawn_at + _PANE_PAUSE or not crowd.is_crowded():
            self._drawn_at = now
            self.draw(self.panes.shown())


@solara.component
def Parts() -> None:
    query = solara.use_router().search or ""
    visit = solara.use_memo(lambda: Visit(query), [])
    solara.use_effect(lambda: visit.close, [])
    (tab, shown, fixed), visit.draw = solara.use_state(solara.use_memo(visit.panes.shown, []))

    solara.Style(_STYLE)
    inputs = sliders.elements(shown, visit.slide) if tab == "sliders" else []
    pane = COMPONENTS[tab](shown=shown, fixed=fixed, children=inputs, event_act=visit.act)
    Frame(
        tab=tab,
        served=SERVED,
        limit=transfers.MAX_BYTES,
        children=[visit.stage, pane.key(tab)],
        event_act=visit.act,
    )
