"""The page: `solara run run.py`."""

from fur_mesa.app.page import Layout, Page

__all__ = ["Layout", "Page"]
