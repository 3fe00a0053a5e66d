"""One BehaviorSpace run, in NetLogo's order of events."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from fur_mesa.model import FurModel
from fur_mesa.netlogo.behaviorspace.language import Command, Reporter, evaluate
from fur_mesa.netlogo.text import BOUNDS, world_keywords
from fur_mesa.parameters import DEFAULTS, MAX_TICKS, SLIDERS, check, dashed, undashed
from fur_mesa.runs.generator import Generator
from fur_mesa.support.values import NUMBER, unknown

_SIDES = ("world-width", "world-height")
_VARIABLES = (*map(dashed, SLIDERS), "random-seed", *BOUNDS, *_SIDES)


def check_variable(name: str, value: object) -> None:
    """Refuse a variable that Fur does not have, or a value that it can't take."""
    if name.lower() not in _VARIABLES:
        raise ValueError(unknown("variable", name, _VARIABLES))
    check(*((undashed(name), value) if undashed(name) in SLIDERS else (name, value, NUMBER)))


def bounds_of(keywords: dict[str, Any]) -> list[int]:
    """NetLogo's four bounds for `FurModel`'s keywords."""
    bounds = []
    for side, corner in (("width", "min_pxcor"), ("height", "min_pycor")):
        length = keywords.get(side, DEFAULTS[side])
        low = keywords.get(corner, -(length // 2))
        bounds += [low, low + length - 1]
    return bounds


class Workspace:
    """A model file's settings with one run's variables applied, and the model once it is set up."""

    def __init__(self, base: dict[str, Any], number: int, variables: dict[str, float]) -> None:
        self._number = number
        self._keywords: dict[str, Any] = DEFAULTS | {"engine": "array", "threads": 1} | base
        self._model: FurModel | None = None
        bounds = bounds_of(base)
        for name, value in ((name.lower(), value) for name, value in variables.items()):
            if name == "random-seed":
                self._seed(value)
            elif name in BOUNDS:
                bounds[BOUNDS.index(name)] = int(value)
            elif name in _SIDES:
                low = 2 * _SIDES.index(name)
                bounds[low : low + 2] = _resized(name, int(value), *bounds[low : low + 2])
            else:
                self._keywords[undashed(name)] = value
        self._keywords |= world_keywords(*bounds)

    def do(self, commands: Iterable[Command]) -> None:
        for word, argument in commands:
            if word == "random-seed":
                self._seed(self.report(argument))
            elif self._model is None:  # the first command is always setup
                self._model = FurModel(**self._keywords)
            else:
                getattr(self._model, "step" if word == "go" else word)()

    def report(self, reporter: Reporter) -> Any:
        return evaluate(reporter, self._lookup)

    def _seed(self, value: float) -> None:
        long = max(-(2**63), min(int(value), 2**63 - 1))
        seed = (long + 2**31) % 2**32 - 2**31  # its low half, with a sign
        self._keywords["seed"] = seed
        if self._model:
            self._model.generator = Generator.seeded(self._model.world.size, seed)

    def _lookup(self, name: str) -> float:
        if name == "behaviorspace-run-number":
            return self._number
        if undashed(name) in SLIDERS:
            return self._keywords[undashed(name)]
        if (model := self._model) is None:
            raise ValueError("ticks and patches have no value before setup.")
        return model.world.size - model.white if name == "black" else getattr(model, name)


def _resized(name: str, size: int, low: int, high: int) -> list[int]:
    if size < 1 or (low == -high and size % 2 == 0):
        raise ValueError(f"{name} is {size}. It must be at least 1, and odd in a centred world.")
    if low == -high:
        return [-(size // 2), size // 2]
    return [0, size - 1] if low == 0 else [1 - size, 0] if high == 0 else [low, high]


@dataclass(frozen=True)
class Protocol:
    """What each run of an experiment does and measures."""

    setup: list[Command]
    go: list[Command]
    metrics: list[Reporter]
    time_limit: int  # 0 for none
    exit_when: Reporter | None
    every_step: bool
    measure_when: Reporter | None
    version_7: bool

    def rows(self, workspace: Workspace) -> Iterator[list[Any]]:
        """Do the run, giving the step and the metrics for each of its rows."""

        def holds(condition: Reporter | None) -> bool:
            return condition is not None and workspace.report(condition)

        workspace.do(self.setup)
        for step in range(MAX_TICKS + 1):
            measured = bool(self.metrics) and (self.every_step or holds(self.measure_when))
            if measured:
                yield [step, *map(workspace.report, self.metrics)]
            if step == self.time_limit > 0 or holds(self.exit_when):
                break
            workspace.do(self.go)
        else:
            raise ValueError(f"its exit condition did not hold within {MAX_TICKS:,} steps.")
        if not measured and (not self.metrics or self.measure_when is None or self.version_7):
            yield [step, *map(workspace.report, self.metrics)]
