"""What one BehaviorSpace run acts on: Fur's sliders and world, and the model once it is set up."""

from collections import Counter
from collections.abc import Set
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from fur_mesa.model import FurModel
from fur_mesa.netlogo.behaviorspace.language.patches import Patches, all_patches
from fur_mesa.netlogo.text import BOUNDS, bounds_of, spell, world_keywords
from fur_mesa.parameters import DEFAULTS, MAX_TICKS, SLIDERS, check, dashed, undashed
from fur_mesa.runs.generator import Generator
from fur_mesa.runs.running import unrecorded
from fur_mesa.runs.state import State
from fur_mesa.support.values import NUMBER, unknown
from fur_mesa.support.world import Colors, World

SIDES = ("world-width", "world-height")
VARIABLES = (*map(dashed, SLIDERS), "random-seed", *BOUNDS, *SIDES)
LIMITS = {"ticks": MAX_TICKS, "rounds of repeat": 10 * MAX_TICKS, "exports": 10_000}  # for one run


def check_variable(name: str, value: object) -> None:
    """Refuse a variable that Fur does not have, or a value that it can't take."""
    if name.lower() not in VARIABLES:
        raise ValueError(unknown("variable", name, VARIABLES))
    check(*((undashed(name), value) if undashed(name) in SLIDERS else (name, value, NUMBER)))


def check_limits(work: Counter[str]) -> None:
    """Without `repeat`, the limits on steps and on words already bound the ticks."""
    for what, amount in work.items():
        if amount > LIMITS[what] and (what != "ticks" or work["rounds of repeat"]):
            raise ValueError(f"a run may have {LIMITS[what]:,} {what}, and this asks for more.")


@dataclass(frozen=True)
class Job:
    """One run of an experiment."""

    experiment: str
    number: int
    variables: dict[str, float]


class Export(NamedTuple):
    """A file that a run asks for: a view of these colours, or this world."""

    name: str
    content: Colors | State


class Workspace:
    """A model file's settings, `base`, with one run's variables applied.

    It writes nothing. What the run prints and exports gathers in `outputs`.
    """

    def __init__(self, base: dict[str, Any], job: Job) -> None:
        self.experiment, self.number = job.experiment, job.number
        self.outputs: list[str | Export] = []
        self.is_repeatable = False  # whether the coat was scattered from a known seed
        self._keywords: dict[str, Any] = {**DEFAULTS, "engine": "array", "threads": 1, **base}
        self._model: FurModel | None = None
        self._live: FurModel | None = None  # the same, but not between clear-all and setup
        self._ticks: int | None = None
        self._spent: Counter[str] = Counter()

        self.sliders = {name: float(self._keywords[name]) for name in SLIDERS}
        bounds = bounds_of(base)
        for name, value in ((name.lower(), value) for name, value in job.variables.items()):
            if name == "random-seed":  # the variable, unlike the command, keeps a long's low half
                self.random_seed(
                    (max(-(2**63), min(int(value), 2**63 - 1)) + 2**31) % 2**32 - 2**31
                )
            elif name in BOUNDS:
                bounds[BOUNDS.index(name)] = int(value)
            elif name in SIDES:
                low = 2 * SIDES.index(name)
                bounds[low : low + 2] = _resized(name, int(value), *bounds[low : low + 2])
            else:
                self.set(name, value)
        self._keywords |= world_keywords(*bounds)
        names = "width", "height", "wrap_x", "wrap_y", "min_pxcor", "min_pycor"
        self.world = World(*(self._keywords[name] for name in names))

    @property
    def ticks(self) -> float:
        if self._ticks is None:
            raise ValueError("ticks has no value before setup or reset-ticks.")
        return float(self._ticks)

    @property
    def white(self) -> int:
        return self._live.white if self._live else 0

    def patches(self, words: Set[str]) -> Patches:
        return all_patches(self.world, self._live, words)

    def spend(self, what: str, amount: int = 1) -> None:
        self._spent[what] += amount
        check_limits(self._spent)

    def shuffle(self, patches: int, times: int) -> None:
        """Draw what NetLogo draws to put so many patches in a random order."""
        model = self._ready("'of' in a command")
        generator = Generator.restored(max(1, patches), model.generator.state())
        generator.shuffle(times)
        model.generator = Generator.restored(self.world.size, generator.state())

    # The commands

    def setup(self) -> None:
        sliders: dict[str, Any] = self.sliders | {"initial_density": self._density}
        if self._model is None:
            self._model = unrecorded(FurModel(**self._keywords | sliders))
        else:
            for name, value in sliders.items():
                setattr(self._model, name, value)
            self._model.setup()
        self._live = self._model
        self._scattered()

    def restart(self) -> None:
        model = self._ready("restart")
        model.initial_density = self._density
        model.restart()
        self._scattered()

    def go(self) -> None:
        self.spend("ticks")
        self._ready("go").step()
        self._ticks = int(self.ticks) + 1

    def clear_all(self) -> None:
        self._live = self._ticks = None

    def reset_ticks(self) -> None:
        self._ticks = 0

    def random_seed(self, value: float) -> None:
        if not -(2**31) <= (seed := int(value)) < 2**31:
            raise ValueError(f"random-seed takes {-(2**31)} to {2**31 - 1}, not {spell(value)}.")
        self._keywords["seed"] = seed
        if self._model:
            self._model.reset_rng(seed)

    def set(self, slider: str, value: float) -> None:
        self.sliders[undashed(slider)] = float(value)
        if self._model and slider == "ratio":  # the others wait for setup or restart
            self._model.ratio = value

    def print(self, value: object) -> None:
        self.outputs.append(spell(value))

    def show(self, value: object) -> None:
        self.print(
            f'observer: "{value}"' if isinstance(value, str) else f"observer: {spell(value)}"
        )

    def export_view(self, name: str) -> None:
        self.spend("exports")
        black = np.zeros((self.world.height, self.world.width), bool)
        self.outputs.append(Export(name, self._live.colors if self._live else black))

    def export_world(self, name: str) -> None:
        self.spend("exports")
        state = self._ready("export-world").snapshot()
        state = replace(state, ticks=int(self.ticks), sliders=state.sliders | self.sliders)
        self.outputs.append(Export(name, state))

    @property
    def _density(self) -> float:
        """`set` may take it past 0 or 100, where it acts as they do."""
        return min(max(self.sliders["initial_density"], 0), 100)

    def _scattered(self) -> None:
        self._ticks, self.is_repeatable = 0, self._keywords["seed"] is not None

    def _ready(self, word: str) -> FurModel:
        if self._live is None:
            raise ValueError(f"{word} needs setup to come first, and again after clear-all.")
        return self._live


def _resized(name: str, size: int, low: int, high: int) -> list[int]:
    if size < 1 or (low == -high and size % 2 == 0):
        raise ValueError(f"{name} is {size}. It must be at least 1, and odd in a centred world.")
    if low == -high:
        return [-(size // 2), size // 2]
    return [0, size - 1] if low == 0 else [1 - size, 0] if high == 0 else [low, high]
