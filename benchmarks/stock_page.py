"""Mesa's stock grid and plot on the same model, asked for the same 30 ticks a second."""

from mesa.visualization import SolaraViz, SpaceRenderer, make_plot_component
from mesa.visualization.components import AgentPortrayalStyle

from fur_mesa import FurModel

model = FurModel(seed=0)
renderer = SpaceRenderer(model, backend="matplotlib").render(
    lambda patch: AgentPortrayalStyle(color="white" if patch.color else "black", marker="s")
)
page = SolaraViz(model, renderer, [make_plot_component(["white", "changed"])], play_interval=33)
