"""Getting on with `mesa.batch_run`, which tells a model nothing about how it was called.

From Mesa 3.4 it overwrites one of the keywords `seed` and `rng` with its own `rng` argument, even
if that is None: `seed` if the model's signature names it, and otherwise `rng`. The seeds that a
user listed under that name are then lost. Its arguments can only be read from the call stack.
Should Mesa rename them, nothing here is found, and `batch_run` behaves as for any other model.
"""

import inspect
import warnings
from collections.abc import Mapping
from typing import Any

_DROPPED = (
    "Mesa's batch_run replaces the seeds listed under {0!r} in its parameters. "
    "Give them as batch_run(..., rng=[...]) instead."
)


class SeedSparingSignature:
    """A class's `__signature__`, which steers `batch_run` to the name that the user left free."""

    def __get__(self, model: object, owner: Any) -> inspect.Signature | None:
        if not (listed := _listed_seeds()):
            return None  # the ordinary signature
        taken = inspect.signature(owner.__init__).parameters
        free = {"seed", "rng"} - listed
        if not any(p.kind is p.VAR_KEYWORD for p in taken.values()):
            free &= {*taken}
        if not free:
            warnings.warn(_DROPPED.format(max(listed)), stacklevel=2)
            return None
        return inspect.Signature([inspect.Parameter(free.pop(), inspect.Parameter.KEYWORD_ONLY)])


def warn_if_seeds_were_dropped() -> None:
    """For a model that got no seed. A function given in place of a class has no such signature."""
    if listed := _listed_seeds():
        warnings.warn(_DROPPED.format(max(listed)), stacklevel=2)


def is_running() -> bool:
    return bool(_arguments("_model_run_func"))


def collection_period() -> int | None:
    """The `data_collection_period` of a running `batch_run`, if it skips rows."""
    period = _arguments("_model_run_func").get("data_collection_period", -1)
    return period if period > 1 else None


def _listed_seeds() -> set[str]:
    """The names under which a `batch_run` that overwrites one of them was given seeds."""
    arguments = _arguments("batch_run")
    parameters = arguments.get("parameters", {}) if "rng" in arguments else {}

    def has_seeds(values: Any) -> bool:
        return values is not None and not (isinstance(values, list | tuple) and None in values)

    return {name for name in ("seed", "rng") if has_seeds(parameters.get(name))}


def _arguments(function: str) -> Mapping[str, Any]:
    frame = inspect.currentframe()
    while frame := frame and frame.f_back:
        module = frame.f_globals.get("__name__")
        if (module, frame.f_code.co_name) == ("mesa.batchrunner", function):
            return frame.f_locals
    return {}
