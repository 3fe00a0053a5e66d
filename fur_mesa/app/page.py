"""The page: its parts, and how their events reach the visitor's session."""

import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

import solara

from fur_mesa import presets
from fur_mesa.app import images, transfers
from fur_mesa.app.controls import Act, card, controls, text
from fur_mesa.app.live import Stage
from fur_mesa.app.session import Session
from fur_mesa.parameters import SETTINGS, dashed

Event = Callable[..., None]

_STYLE = Path(__file__).with_name("style.css")
_PRESETS = [  # grown as the server starts, which also has Numba compile before anyone waits
    {
        "name": name,
        "note": preset.note,
        "image": images.thumbnail(name),
        "animal": name in presets.SAFARI,
    }
    for name, preset in presets.PRESETS.items()
]
_ABOUT = (
    "Each square is a patch of skin, and a white patch is one that makes pigment. It sends out two "
    "signals: an activator that stays close, and an inhibitor that spreads farther.",
    "At each tick every patch counts the white patches in its inner ellipse and in the ring around "
    "that. If the first count beats the ratio times the second, it turns white; if it falls short, "
    "black. Help from near and rivalry from afar are enough to turn noise into spots, and a "
    "stretched ellipse draws the spots out into stripes.",
)
_CREDIT = (
    "After NetLogo's Fur (Wilensky 2003) and Young (1984). Exercises: Shiflet and Shiflet (2016)."
)


@solara.component_vue("safari.vue", vuetify=False)
def Safari(presets: list[dict[str, Any]], chosen: str | None, event_choose: Event) -> None: ...


@solara.component_vue("files.vue", vuetify=False)
def Files(
    offer: dict[str, Any] | None, limit: int,
    event_request: Event, event_saved: Event, event_upload: Event,
) -> None: ...  # fmt: skip


@solara.component
def Transfers(session: Session, act: Act) -> None:
    offer, set_offer = solara.use_state(None)
    upload = solara.use_memo(transfers.Upload, [])

    def receive(place: dict[str, int], buffers: list[bytes] | None = None) -> None:
        act(upload.receive, session, place["offset"], place["size"], b"".join(buffers or []))

    Files(
        offer=offer,
        limit=transfers.MAX_BYTES,
        event_request=lambda what: act(lambda: set_offer(transfers.download(session, what))),
        event_saved=lambda _: set_offer(None),
        event_upload=receive,
    )


@solara.component
def Page() -> None:
    query = solara.use_router().search or ""
    session = solara.use_memo(lambda: Session(query), [])
    solara.use_effect(lambda: session.close, [])
    _, set_version = solara.use_state(0)  # Solara can't see into the session, so actions count

    def act(function: Callable[..., None], *arguments: Any) -> None:
        session.message = ""
        try:
            function(*arguments)
        except ValueError as error:
            session.message = str(error)
        stage.redraw()
        set_version(lambda n: n + 1)

    stage = solara.use_memo(lambda: Stage(session, act), [])

    solara.Title("Fur: how animals get their spots and stripes")
    solara.Style(_STYLE.read_text("utf-8"))
    with solara.v.Html(tag="main", class_="fur"):
        with solara.v.Html(tag="header"):
            text("h1", "Fur")
            text("p", "How animals get their spots and stripes")
        solara.Div(children=[stage, stage.readout], classes=["live"])
        with solara.Div(classes=["left"]):
            controls(session, act)
        Safari(
            presets=_PRESETS, chosen=session.preset, event_choose=lambda n: act(session.choose, n)
        )
        Transfers(session, act)
        with card("How it works", "about"):
            for paragraph in _ABOUT:
                text("p", paragraph)
            text("p", _CREDIT, "hint")
        if session.message:
            with solara.Div(classes=["message"]):
                labelled = re.sub("|".join(SETTINGS), lambda name: dashed(name[0]), session.message)
                text("p", labelled, role="alert")
                solara.Button("Close", on_click=lambda: act(lambda: None), classes=["plain"])


@solara.component
def Layout(children: list[Any]) -> None:
    """No app bar or drawer: the page lays itself out."""
    solara.Div(children=children)
