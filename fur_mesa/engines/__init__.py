"""The two ways of holding and ticking the patches, and choosing between them."""

import warnings

import mesa

from fur_mesa.engines.agents import AgentEngine
from fur_mesa.engines.array import ArrayEngine
from fur_mesa.engines.interface import Engine
from fur_mesa.parameters import check
from fur_mesa.patch import Patch
from fur_mesa.support.values import whole
from fur_mesa.support.world import World

MAX_SQUARE = {"agents": 512, "array": 16_384}  # any shape with no more patches will do


def check_size(engine: str, width: int, height: int) -> None:
    side = MAX_SQUARE[engine]
    if width * height > side * side:
        other = ' or engine="array"' if engine == "agents" else ""
        raise ValueError(
            f'width x height is {width} x {height}, and engine="{engine}" is limited to '
            f"{side * side:,} patches ({side} x {side}). Use a smaller world{other}."
        )


def make_engine(
    model: mesa.Model, world: World, patch_class: type[Patch], threads: int | None
) -> Engine:
    """The engine that `model.engine` names. Nothing large is allocated until its setup."""
    if not (isinstance(patch_class, type) and issubclass(patch_class, Patch)):
        raise ValueError(f"patch_class must be a subclass of Patch, not {patch_class!r}.")
    if (patch_class.step, patch_class.advance) != (Patch.step, Patch.advance):
        warnings.warn(
            f"{patch_class.__name__} overrides step or advance, which FurModel never calls. A tick "
            "has two stages: override pick_new_color or apply_new_color.",
            stacklevel=3,
        )
    if threads is not None:
        threads = check("threads", threads, whole(1, 1024))
    check_size(model.engine, world.width, world.height)
    if model.engine == "agents":
        return AgentEngine(model, world, patch_class)
    if patch_class is not Patch:
        raise ValueError('patch_class needs engine="agents": the array engine has no agents.')
    return ArrayEngine(model, world, threads)
