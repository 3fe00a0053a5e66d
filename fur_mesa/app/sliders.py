"""NetLogo's sliders, built from Mesa's visualization parts, and what stands beside them."""

import math
from collections.abc import Callable
from functools import lru_cache
from typing import Any

import ipyvue
import solara
from mesa.visualization import Slider
from mesa.visualization.solara_viz import UserInputs

from fur_mesa.app import images, words
from fur_mesa.app.session import Session
from fur_mesa.bodies.world import ROOMY
from fur_mesa.neighborhood import ellipses
from fur_mesa.parameters import RADII, SLIDERS, dashed
from fur_mesa.patterns import predict
from fur_mesa.space.world import World

ORDER = ("ratio", *RADII, "initial_density")


def shown(session: Session) -> dict[str, Any]:
    controls, model = session.controls, session.model
    radii = controls.radii()
    world = ROOMY if session.is_a_body else controls.world()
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
        **_preview(world, controls.get("ratio"), not session.rule.label, *radii.values()),
    }


class Sliders:
    """Mesa's inputs. Each is rendered on its own, so that a move costs only that one's drawing."""

    def __init__(self, on_change: Callable[[str, float], None]) -> None:
        self._on_change = on_change
        self._drawn: dict[str, tuple[float, ...]] = {}
        self._renderers: dict[str, Any] = {}

    def show(self, values: dict[str, float], reach: int) -> list[Any]:
        """The widgets, each at the notch nearest its value. A typed value may fall between two."""
        for name, value in values.items():
            low, high, step = SLIDERS[name]
            high = reach if name in RADII else high
            numbers = round(round(min(max(value, low), high) / step) * step, 2), low, high, step
            if numbers != self._drawn.get(name):
                self._drawn[name] = numbers
                inputs = UserInputs({name: Slider(dashed(name), *numbers)}, self._on_change)
                # A slider whose end moved would report its old value as a move, so it is replaced.
                self._render(name, solara.Div(children=[inputs.key(f"to {high}")]))
        return [renderer.container for renderer in self._renderers.values()]

    def _render(self, name: str, element: Any) -> None:
        if renderer := self._renderers.get(name):
            renderer.render(element, renderer.container)
        else:
            _, self._renderers[name] = solara.render(element, ipyvue.Html(tag="div"))

    def close(self) -> None:
        for renderer in self._renderers.values():
            renderer.close()


@lru_cache(maxsize=256)
def _preview(world: World, ratio: float, predicts: bool, *radii: float) -> dict[str, Any]:
    """The neighbourhood that these sliders make, and the pattern that they are likely to grow."""
    try:
        neighborhood = ellipses(world, *radii)
        said = predict(**dict(zip(RADII, radii, strict=True)), ratio=ratio) if predicts else None
    except ValueError:
        return {"shape": None}
    image, side = images.shape(neighborhood)
    shape = {"image": image, "side": side, "sizes": neighborhood.sizes}
    if not said:
        return {"shape": shape}
    return {"shape": shape, "prediction": words.pattern(said), "balance": said.balance}
