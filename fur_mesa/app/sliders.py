"""NetLogo's sliders, built from Mesa's visualization parts, and what stands beside them."""

import math
from collections.abc import Callable
from functools import lru_cache
from typing import Any

import solara
from mesa.visualization import Slider
from mesa.visualization.solara_viz import UserInputs

from fur_mesa.app import images, words
from fur_mesa.app.session import Session
from fur_mesa.neighborhood import ellipses
from fur_mesa.parameters import RADII, SLIDERS, dashed
from fur_mesa.patterns import predict
from fur_mesa.support.world import World

OnChange = Callable[[str, float], None]

ORDER = ("ratio", *RADII, "initial_density")


def shown(session: Session) -> dict[str, Any]:
    controls, model = session.controls, session.model
    radii = controls.radii()
    # NetLogo's radii end at 10. The model's own count too, so that a drag can't move the end.
    largest = max(*radii.values(), *(getattr(model, name) for name in RADII))
    return {
        "values": {name: controls.get(name) for name in ORDER},
        "reach": 10 * max(1, math.ceil(largest / 10)),
        "waiting": controls.waiting(model),
        "stages": len(controls.stages) + 1,
        "stage": controls.stage,
        "growing": model.stage,
        "colors": images.colors(model, session.view),
        **_outlook(controls.world(), controls.get("ratio"), *radii.values()),
    }


def elements(shown: dict[str, Any], on_change: OnChange) -> list[Any]:
    """Each slider, at the notch nearest its value. A typed value may fall between two."""
    sliders = []
    for name, value in shown["values"].items():
        low, high, step = SLIDERS[name]
        high = shown["reach"] if name in RADII else high
        notch = round(round(min(max(value, low), high) / step) * step, 2)
        # A slider whose end moves would report its old value as the visitor's, so it is replaced.
        sliders.append(_Slider(name, (notch, low, high, step), on_change).key(f"{name}-{high}"))
    return sliders


@solara.component
def _Slider(name: str, numbers: tuple[float, ...], on_change: OnChange) -> None:
    """A component of its own, so that Solara passes over the sliders that have not moved."""
    UserInputs({name: Slider(dashed(name), *numbers)}, on_change)


@lru_cache(maxsize=256)
def _outlook(world: World, ratio: float, *radii: float) -> dict[str, Any]:
    """The neighbourhood that these sliders make, and the pattern that they are likely to grow."""
    try:
        neighborhood = ellipses(world, *radii)
        said = predict(**dict(zip(RADII, radii, strict=True)), ratio=ratio)
    except ValueError:
        return {"shape": None}
    image, side = images.shape(neighborhood)
    shape = {"image": image, "side": side, "sizes": neighborhood.sizes}
    return {"shape": shape, "prediction": words.pattern(said), "balance": said.balance}
