"""What Solara is given. It imports nothing slow, so that the server answers at once."""

from pathlib import Path
from typing import Any

import solara

from fur_mesa.app import SERVED

_STYLE = (Path(__file__).parent / "templates" / "style.css").read_text("utf-8")

if SERVED:
    from fur_mesa.app import server

    server.start()


@solara.component
def Page() -> Any:
    from fur_mesa.app.visit import Visit

    query = solara.use_router().search or ""
    visit = solara.use_memo(lambda: Visit(query), [])
    solara.use_effect(lambda: visit.close, [])
    title = [solara.Title("Fur: how animals get their spots and stripes")] if SERVED else []
    return solara.Div(children=[*title, solara.Style(_STYLE), visit.page])


@solara.component
def Layout(children: list[Any]) -> None:
    """No app bar or drawer: the page lays itself out."""
    solara.Div(children=children)
