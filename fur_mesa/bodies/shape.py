"""An animal's shape: limbs of tapered capsules, melted together."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from fur_mesa.values.checking import Values, unknown

Joint = tuple[float, float, float, float]  # x (to the nose), y (to the left), z (up), and radius
_FACTOR = Values("a number from 0.5 to 5", float, lambda n: 0.5 <= n <= 5)


class Limb(NamedTuple):
    """A row of balls, with a tapered capsule from each to the next."""

    part: str
    joints: tuple[Joint, ...]
    width: float = 1  # below 1, it is flattened from side to side
    blend: float = 4  # how far it melts into the limbs that are listed before it

    def distances(self, x: Any, y: Any, z: Any) -> Iterator[Any]:
        """For each capsule, about how far outside it these points are. Inside is negative."""
        for (x0, y0, z0, r0), (x1, y1, z1, r1) in pairwise(self.joints):
            ax, ay, az = x1 - x0, (y1 - y0) / self.width, z1 - z0
            dx, dy, dz = x - x0, (y - y0) / self.width, z - z0
            length = math.sqrt(ax * ax + ay * ay + az * az)
            along = (dx * ax + dy * ay + dz * az) / length
            aside = np.sqrt(np.maximum(dx * dx + dy * dy + dz * dz - along * along, 0))
            # Of all the balls from one end to the other, the nearest lies towards the thick end.
            taper = (r1 - r0) / length
            lean = taper / math.sqrt(max(1 - taper * taper, 1e-6))
            ball = np.clip(along + aside * lean, 0, length)
            yield np.sqrt((along - ball) ** 2 + aside * aside) - (r0 + ball * taper)

    def box(self, margin: float) -> tuple[Any, Any]:
        """The lowest and the highest corner of a box round the limb."""
        joints = np.array(self.joints, float)
        centres, reach = joints[:, :3], (joints[:, 3:] + margin) * (1, self.width, 1)
        return (centres - reach).min(axis=0), (centres + reach).max(axis=0)


@dataclass(frozen=True, repr=False)
class Shape:
    """An animal that stands on the ground at z = 0."""

    name: str
    limbs: tuple[Limb, ...]

    def thickened(self, part: str, factor: float) -> "Shape":
        """The same animal, with one part so many times as thick."""
        factor = _FACTOR.check("factor", factor)
        if part not in (parts := dict.fromkeys(limb.part for limb in self.limbs)):
            raise ValueError(unknown("part", str(part), parts))
        limbs = tuple(
            limb._replace(joints=tuple((x, y, z, r * factor) for x, y, z, r in limb.joints))
            if limb.part == part
            else limb
            for limb in self.limbs
        )
        return replace(self, name=f"{self.name} ({part} x {factor})", limbs=limbs)

    def __repr__(self) -> str:
        return f"<Shape: {self.name}>"
