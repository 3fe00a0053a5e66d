"""How a leopard gets its rosettes: the coat at the end of each stage."""

import matplotlib.pyplot as plt
from matplotlib.colors import ListedColormap

from fur_mesa import FurModel

model = FurModel.from_preset("adult-leopard", seed=2, engine="array")
palette = ListedColormap(list(model.palette))
figure, panels = plt.subplots(1, 3, figsize=(12, 4.3), layout="constrained")
for stage, axes in enumerate(panels, start=1):
    title = f"radii {model.inner_radius_x} and {model.outer_radius_x}, ratio {model.ratio}"
    while model.stage == stage and model.status == "changing":
        model.step()
    print(f"stage {stage} ended at tick {model.ticks}")
    axes.imshow(model.shades, cmap=palette, vmin=0, vmax=2)
    axes.set_title(f"stage {stage}: {title}")
    axes.axis("off")
figure.savefig("stages.png")
