"""The model on Mesa's own page. Copy this file, and open your copy with `solara run`."""

from typing import Any

import solara
from mesa.visualization import Slider, SolaraViz, SpaceRenderer, make_plot_component
from mesa.visualization.components import AgentPortrayalStyle

from fur_mesa import FurModel, Patch
from fur_mesa.parameters import DEFAULTS, SLIDERS

COLORS = {0: "black", 1: "white", 2: "orange", 3: "skyblue", 4: "seagreen"}  # a rule may add some


def portrayal(patch: Patch) -> AgentPortrayalStyle:
    color = COLORS.get(patch.color, "orchid")
    return AgentPortrayalStyle(color=color, marker="s", size=32, linewidths=0)


@solara.component
def Page(patch_class: type[Patch] = Patch) -> Any:
    def start() -> tuple[FurModel, SpaceRenderer]:
        model = FurModel(seed=1, patch_class=patch_class)
        return model, SpaceRenderer(model, backend="matplotlib").render(portrayal)

    model, renderer = solara.use_memo(start, [])  # made here, so that each visitor has their own
    inputs = {
        # A radius of 0 would leave no neighbours, so those sliders start at 1.
        name: Slider(name, DEFAULTS[name], 1 if "radius" in name else low, high, step)
        for name, (low, high, step) in SLIDERS.items()
    }
    seed = {"type": "InputText", "value": "1", "label": "seed"}
    return SolaraViz(
        model,
        renderer,
        [make_plot_component("white_fraction")],
        model_params=inputs | {"seed": seed, "patch_class": patch_class},
        name="Fur",
    )
