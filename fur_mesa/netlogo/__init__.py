"""NetLogo's files: worlds, models, BehaviorSpace experiments and their tables."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from fur_mesa.netlogo.behaviorspace.frame import run_experiment
    from fur_mesa.netlogo.comparison import compare
    from fur_mesa.netlogo.worlds.reader import import_world
    from fur_mesa.netlogo.worlds.writer import export_world

__all__ = ["compare", "export_world", "import_world", "run_experiment"]

_MODULES = {
    "compare": "comparison",
    "export_world": "worlds.writer",
    "import_world": "worlds.reader",
    "run_experiment": "behaviorspace.frame",
}


def __getattr__(name: str) -> Any:
    """Import on first use, since these need Mesa and the commands' `--help` does not."""
    if name in _MODULES:
        return getattr(import_module(f"{__name__}.{_MODULES[name]}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*globals(), *__all__]
