"""The settings to try for each kind of photo. Their coats are grown when needed, never stored."""

from collections.abc import Iterator
from itertools import product
from typing import Any

from fur_mesa.neighborhood import ellipses
from fur_mesa.parameters import RADII
from fur_mesa.support.world import World

Sliders = dict[str, Any]

# Large radii give smooth outlines. Marks that are drawn out run up and down here.
_ROUND = [(3, 3, 6, 6), (3, 3, 8, 8), (4, 4, 8, 8), (4, 4, 10, 10), (5, 5, 10, 10), (6, 6, 9, 9)]
_OVAL = [(4, 5, 8, 10), (5, 6, 9, 10), (4, 5, 9, 10), (4, 5, 10, 10), (4, 6, 7, 10), (4, 4, 9, 8)]
_LONG = [(4, 5, 9, 9), (5, 6, 10, 10), (3, 5, 8, 8), (4, 6, 10, 10), (4, 8, 10, 10), (3, 6, 10, 8),
         (4, 7, 10, 7), (5, 10, 10, 6)]  # fmt: skip
# Radii, ratios as multiples of the one that balances the inner set and the ring, and densities.
_ONE_STAGE = {
    "stripes": (_LONG, (0.75, 0.85, 1, 1.2, 1.45, 1.75, 2.1), (10, 50)),
    "maze": (_ROUND + _OVAL[2:], (0.82, 0.9, 1, 1.12, 1.3, 1.5), (2, 50)),
    "dark spots": (_ROUND + _OVAL, (0.64, 0.69, 0.74, 0.8, 0.86), (10, 30)),
    "light spots": (_ROUND + _OVAL, (1.3, 1.5, 1.75, 2.1, 2.5), (6, 20)),
}
# Evenly spaced spots, which later stages hollow out or swell.
_SPOTS = [((8, 8, 16, 16), 0.56, 4), ((9, 9, 14, 14), 1.1, 5)]
_LATER = {
    "rosettes": [
        "inner=1 outer=6 ratio=0.08",
        "inner=1.5 outer=6 ratio=0.14",
        "inner=1.5 outer=7 ratio=0.1",
        "inner=6 outer=14 ratio=0.25; inner=1.5 outer=6 ratio=0.14",
    ],
    "polygons": [
        "inner=2.3 outer=8 ratio=0.095",
        "inner=3 outer=10 ratio=0.085",
        "inner=4 outer=12 ratio=0.1",
        "inner=5 outer=14 ratio=0.13",
    ],
}


def candidates(kind: str) -> Iterator[Sliders]:
    if later := _LATER.get(kind.split()[-1]):
        for (radii, ratio, density), stages in product(_SPOTS, later):
            yield _sliders(radii, ratio, density) | {"stages": stages}
        return
    for radii, multiple, density in product(*_ONE_STAGE[kind]):
        inner, ring = ellipses(World(61, 61, True, True, 0, 0), *radii).sizes
        yield _sliders(radii, min(2, round(multiple * inner / ring, 2)), density)


def _sliders(radii: tuple[int, ...], ratio: float, density: int) -> Sliders:
    return dict(zip(RADII, radii, strict=True), initial_density=density, ratio=ratio)
