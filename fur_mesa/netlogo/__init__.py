"""NetLogo's files: worlds, models, BehaviorSpace experiments and their tables."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from fur_mesa.netlogo.worlds.reader import import_world
    from fur_mesa.netlogo.worlds.writer import export_world

__all__ = ["export_world", "import_world"]


def __getattr__(name: str) -> Any:
    """Import on first use, since both need Mesa and the commands' `--help` does not."""
    if module := {"import_world": "reader", "export_world": "writer"}.get(name):
        return getattr(import_module(f"{__name__}.worlds.{module}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*globals(), *__all__]
