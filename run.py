"""The page, with Mesa's own at /mesa: `solara run run.py`."""

from fur_mesa.app.page import routes

__all__ = ["routes"]
