"""The keywords of a model's constructor that its signature does not name."""

import inspect
from dataclasses import dataclass
from typing import Any

from fur_mesa.runs.seeds import choose_seed, given_seed
from fur_mesa.runs.state import State
from fur_mesa.values.checking import unknown


@dataclass
class OtherKeywords:
    seed: int | None  # None for a run that goes on from a moment, with no seed known
    first_seed: int  # what the generators start from
    state: State | None

    @property
    def mesa_seed(self) -> int:
        return self.first_seed % 2**32


def read_other_keywords(owner: Any, arguments: dict[str, Any]) -> OtherKeywords:
    """`arguments` are those of the owner's constructor, by name, with the rest under "kwargs".

    `seed` is among the rest because Mesa 3.5's batch_run overwrites it if a signature names it.
    """
    rest = dict(arguments["kwargs"])
    scenario, state = rest.pop("scenario", None), rest.pop("state", None)
    given = given_seed(rest.pop("seed", None), arguments["rng"], scenario)
    if rest or scenario is not None:
        known = {"seed", *inspect.signature(owner.__init__).parameters} - {"self", "kwargs"}
        for name in rest:
            raise TypeError(unknown("keyword", name, sorted(known)))
        for name, value in getattr(scenario, "__dict__", {}).items():
            if name in known - {"rng"} and value != (arguments | {"seed": given})[name]:
                raise ValueError(
                    f"The model takes only rng from a scenario, and this one has {name}={value!r}. "
                    f"Pass that as a keyword too: {name}=scenario.{name}."
                )
    seed = choose_seed(given)
    return OtherKeywords(given if state else seed, seed, state)
