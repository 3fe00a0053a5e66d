"""The page: its parts, and how their events reach the visitor's session."""

import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

import solara

from fur_mesa import presets
from fur_mesa.app import frames, images, transfers
from fur_mesa.app.controls import Act, card, controls, text
from fur_mesa.app.link import VIEWS
from fur_mesa.app.session import SPEEDS, Session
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


@solara.component_vue("stage.vue", vuetify=False)
def Stage(
    frame: dict[str, Any], beat: int, speeds: list[int], views: dict[str, str],
    event_press: Event, event_change: Event, event_advance: Event,
) -> None: ...  # fmt: skip


@solara.component_vue("readout.vue", vuetify=False)
def Readout(run: dict[str, Any]) -> None: ...


@solara.component_vue("safari.vue", vuetify=False)
def Safari(presets: list[dict[str, Any]], chosen: str | None, event_choose: Event) -> None: ...


@solara.component_vue("files.vue", vuetify=False)
def Files(
    offer: dict[str, Any] | None, limit: int,
    event_request: Event, event_saved: Event, event_upload: Event,
) -> None: ...  # fmt: skip


@solara.component
def Live(session: Session, act: Act, version: int) -> None:
    """The parts that follow each tick. A frame of Go redraws these alone.

    Solara can't see into the session, so `version` tells it when an action has changed that.
    """
    beat, set_beat = solara.use_state(0)

    def advance(_: Any) -> None:
        session.advance()
        set_beat(lambda n: n + 1)

    def press(button: str) -> None:
        actions = {"setup": session.setup, "restart": session.restart, "step": session.step}
        act(actions.get(button, session.toggle))

    def change(values: dict[str, Any]) -> None:
        allowed = {"speed": SPEEDS, "view": VIEWS, "probe": range(session.model._world.size)}
        name, value = values["name"], values["value"]
        if (name, value) == ("probe", None) or value in allowed[name]:
            act(setattr, session, name, value)

    with solara.Div(classes=["live"]):
        Stage(
            frame=frames.stage(session),
            beat=beat,
            speeds=[*SPEEDS],
            views=VIEWS,
            event_press=press,
            event_change=change,
            event_advance=advance,
        )
        Readout(run=frames.readout(session))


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
    version, set_version = solara.use_state(0)

    def act(function: Callable[..., None], *arguments: Any) -> None:
        session.message = ""
        try:
            function(*arguments)
        except ValueError as error:
            session.message = str(error)
        set_version(lambda n: n + 1)

    solara.Title("Fur: how animals get their spots and stripes")
    solara.Style(_STYLE.read_text("utf-8"))
    with solara.v.Html(tag="main", class_="fur"):
        with solara.v.Html(tag="header"):
            text("h1", "Fur")
            text("p", "How animals get their spots and stripes")
        Live(session, act, version)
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
