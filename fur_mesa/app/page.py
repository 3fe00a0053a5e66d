"""What Solara is given. It imports nothing slow, so that the server answers at once."""

from typing import Any

import solara

from fur_mesa.app import SERVED

if SERVED:
    from fur_mesa.app import server

    server.start()


@solara.component
def Page() -> None:
    if SERVED:
        solara.Title("Fur: how animals get their spots and stripes")
        server.loaded.wait()
    from fur_mesa.app.visit import Parts

    Parts()


@solara.component
def Layout(children: list[Any]) -> None:
    """No app bar or drawer: the page lays itself out."""
    solara.Div(children=children)
