"""A model with a parameter and a reporter of its own, on Mesa's stock page.

Open it with `solara run examples/stock_page.py`.
"""

from typing import Any

import solara
from mesa.visualization import Slider, SolaraViz, SpaceRenderer, make_plot_component
from mesa.visualization.components import AgentPortrayalStyle

from fur_mesa import FurModel


class DriftingFur(FurModel):
    """Inhibition grows stronger at every tick, so a maze falls apart into spots."""

    # SolaraViz needs the other keywords to be called **kwargs.
    def __init__(self, drift: float = 0.01, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.drift = drift
        self.datacollector.model_reporters["ratio"] = "ratio"

    def step(self) -> None:
        self.ratio += self.drift
        super().step()


start = {"width": 41, "height": 41, "ratio": 0.3, "seed": 7}
controls = start | {
    "drift": Slider("drift", 0.01, 0, 0.05, 0.005),
    "seed": {"type": "InputText", "value": "7", "label": "seed"},
}
model = solara.reactive(DriftingFur(**start))
renderer = SpaceRenderer(model.value, backend="matplotlib").render(
    lambda patch: AgentPortrayalStyle(color="white" if patch.color else "black", marker="s")
)
plot = make_plot_component(["white_fraction", "ratio"])
page = SolaraViz(model, renderer, [plot], model_params=controls)
