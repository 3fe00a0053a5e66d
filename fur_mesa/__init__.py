"""NetLogo's Fur model (Wilensky 2003, after Young 1984) on Mesa."""

from importlib import import_module
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from fur_mesa.model import FurModel
    from fur_mesa.parameters import Parameter
    from fur_mesa.patch import Patch

__version__ = "1.1.0"
__all__ = ["FurModel", "Parameter", "Patch"]


def __getattr__(name: str) -> Any:
    """Import on first use: Mesa takes seconds to load, and `fur-mesa --help` does not need it."""
    if module := {"FurModel": "model", "Parameter": "parameters", "Patch": "patch"}.get(name):
        return getattr(import_module(f"fur_mesa.{module}"), name)
    if name.isidentifier() and not name.startswith("_") and find_spec(f"fur_mesa.{name}"):
        return import_module(f"fur_mesa.{name}")
    raise AttributeError(f"module 'fur_mesa' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*globals(), *__all__]
