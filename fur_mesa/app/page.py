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
    """Inside another app or a notebook, it leaves the title and the address alone."""
    from fur_mesa.app.visit import Visit

    router = solara.use_router()
    alone = SERVED and any(map(_is_the_page, router.path_routes))
    query = (router.search or "") if alone else ""
    mesa = any(route.component is _MesaPage for route in router.routes)
    visit = solara.use_memo(lambda: Visit(query, alone=alone, mesa=mesa), [])
    solara.use_effect(lambda: visit.close, [])
    title = [solara.Title("Fur: how animals get their spots and stripes")] if alone else []
    return solara.Div(children=[*title, solara.Style(_STYLE), visit.page])


def _is_the_page(route: solara.Route) -> bool:
    shown = route.component or getattr(route.module, "page", None)
    return route.path == "/" and getattr(shown, "component", shown) is Page


@solara.component
def _MesaPage() -> Any:
    from fur_mesa.app import mesa_page

    error, forget = solara.use_exception()  # or a Reset that is refused shows a traceback
    if error:
        again = solara.Button("Start again", on_click=forget)
        return solara.Column([solara.Error(str(error)), again], align="start")
    return solara.AppLayout(children=[mesa_page.Page()], navigation=False)


@solara.component
def Layout(children: list[Any]) -> None:
    """No app bar or drawer: the page lays itself out."""
    solara.Div(children=children)


routes = [
    solara.Route("/", component=Page, layout=Layout, label="Fur"),
    solara.Route("mesa", component=_MesaPage, label="Fur on Mesa's own page"),
]
