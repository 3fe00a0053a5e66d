"""A model's `State` as plain values and bits: small in memory, and fit for a file."""

import base64
import math
import zlib
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from fur_mesa.neighborhood import MAX_REACH, Neighborhood
from fur_mesa.parameters import RADII, SLIDERS, STAGED, check
from fur_mesa.runs.generator import WORDS
from fur_mesa.runs.settling import Settling
from fur_mesa.runs.stages import StageProgress
from fur_mesa.runs.state import State
from fur_mesa.space.world import World
from fur_mesa.values.checking import one_of, whole

COUNT = whole(0, 2**32)
_STATUS = one_of("changing", "stable", "flip-flop")
_COATS = ("colors", "new_colors", "previous_colors", "first_coat")
_GENERATOR_BYTES = 4 * (1 + WORDS)


@dataclass(frozen=True)
class Packed:
    """`data` holds the generator's numbers, then a bit for each patch of each of `facts["coats"]`.

    If a rule has added colours, a byte follows for each patch's colour, and one for its new colour.
    """

    facts: dict[str, Any]
    data: bytes

    @classmethod
    def of(cls, state: State) -> Self:
        progress = state.progress
        arrays = state.colors, state.new_colors, state.previous_colors, progress.first_coat
        coats = {name: coat for name, coat in zip(_COATS, arrays, strict=True) if coat is not None}
        facts = {
            "ticks": state.ticks,
            "changed": state.changed,
            "settling": [*state.settling],
            "sliders": state.sliders,
            "stage": progress.stage,
            "began": progress.began,
            "first_sliders": progress.first,
            "stage_radii": progress.taken,
            "neighborhood": _outline(state.neighborhood),
            "first_neighborhood": _outline(state.first_neighborhood or state.neighborhood),
            "coats": [*coats],
        }
        parts = [np.array(state.generator, "<i4"), *map(np.packbits, coats.values())]
        if state.other_colors is not None:
            facts["other_colors"] = True
            parts.append(state.other_colors)
        return cls(facts, b"".join(part.tobytes() for part in parts))

    def state(self, world: World) -> State:
        """All is checked, as it may come from a file, and compiled loops trust their input."""
        facts, shape = self.facts, (world.height, world.width)
        generator = np.frombuffer(self.data, "<i4", 1 + WORDS).tolist()
        check("the generator's position", generator[0], whole(0, WORDS))
        rest = np.frombuffer(self.data, np.uint8, offset=_GENERATOR_BYTES)
        bits, others = np.split(rest, [len(facts["coats"]) * math.ceil(world.size / 8)])
        rows = bits.reshape(len(facts["coats"]), -1)
        arrays = np.unpackbits(rows, axis=1, count=world.size).view(bool).reshape(-1, *shape)
        coats = dict(zip(facts["coats"], arrays, strict=True))
        status, since, seen = facts["settling"]
        stage = check("stage", facts["stage"], whole(1, 2**32))
        return State(
            neighborhood=_neighborhood(world, *facts["neighborhood"]),
            colors=coats["colors"],
            new_colors=coats["new_colors"],
            ticks=check("ticks", facts["ticks"], COUNT),
            generator=generator,
            sliders=_checked(facts["sliders"], *SLIDERS, "tie"),
            previous_colors=coats.get("previous_colors"),
            changed=check("changed", facts["changed"], COUNT),
            settling=Settling(
                check("status", status, _STATUS),
                None if status == "changing" else check("settled_at", since, COUNT),
                check("settling", seen, whole(0, 2)),
            ),
            progress=StageProgress(
                stage,
                check("began", facts["began"], COUNT),
                _checked(facts["first_sliders"], *STAGED) if stage > 1 else {},
                _checked(facts["stage_radii"], *RADII) if stage > 1 else {},
                coats.get("first_coat"),
            ),
            first_neighborhood=_neighborhood(world, *facts["first_neighborhood"]),
            other_colors=others.reshape(2, *shape).copy() if len(others) else None,
        )

    def to_json(self) -> dict[str, Any]:
        return self.facts | {"data": base64.b64encode(zlib.compress(self.data, 1)).decode()}

    @classmethod
    def from_json(cls, stored: dict[str, Any], world: World) -> Self:
        """No more is inflated than a world of this size can need."""
        facts, inflater = dict(stored), zlib.decompressobj()
        size = _GENERATOR_BYTES + len({*facts["coats"]} & {*_COATS}) * math.ceil(world.size / 8)
        size += 2 * world.size if facts.get("other_colors") else 0
        data = inflater.decompress(base64.b64decode(facts.pop("data")), size + 1)
        if not inflater.eof or len(data) != size:
            raise zlib.error("the data is not of this world's size")
        return cls(facts, data)


def _checked(values: dict[str, Any], *names: str) -> dict[str, Any]:
    return {name: check(name, values[name]) for name in names}


def _outline(neighborhood: Neighborhood) -> list[Any]:
    """The shape itself is kept, since the sliders may have moved after setup."""
    return [[*neighborhood.inner], [*neighborhood.whole], *(neighborhood.irregular or ())]


def _neighborhood(world: World, inner: list[int], both: list[int], *members: Any) -> Neighborhood:
    across, up = (
        min(side // 2 if wraps else side - 1, MAX_REACH)
        for side, wraps in ((world.width, world.wrap_x), (world.height, world.wrap_y))
    )
    if not (
        0 < len(inner) <= len(both) <= across + 1
        and all(type(height) is int and 0 <= height <= up for height in inner + both)
        and all(heights == sorted(heights, reverse=True) for heights in (inner, both))
        and all(map(int.__le__, inner, both))
        and len(members) in (0, 2)
        and all(
            type(dy) is type(dx) is int and abs(dx) < len(both) and abs(dy) <= both[0]
            for part in members
            for dy, dx in part
        )
    ):
        raise ValueError("its neighbourhood does not fit its world.")
    irregular: Any = tuple(tuple(map(tuple, part)) for part in members)
    return Neighborhood(world, tuple(inner), tuple(both), irregular or None)
