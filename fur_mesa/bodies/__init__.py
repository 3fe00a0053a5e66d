"""Whole animals: the same rule, on the curved skin of a body. This is ours, and not NetLogo's."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from fur_mesa.bodies.animals import SHAPES
from fur_mesa.bodies.shape import Limb, Shape

if TYPE_CHECKING:
    from fur_mesa.bodies.model import BodyModel

__all__ = ["SHAPES", "BodyModel", "Limb", "Shape"]


def __getattr__(name: str) -> Any:
    """Import the model on first use, since the process that reads an upload needs no Mesa."""
    if name == "BodyModel":
        return import_module(f"{__name__}.model").BodyModel
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*globals(), *__all__]
