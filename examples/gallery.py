"""The README's gallery: the animals of the safari, led by the three that grow in stages."""

import matplotlib.pyplot as plt
from matplotlib.colors import ListedColormap

from fur_mesa import FurModel

staged = ["adult-leopard", "jaguar", "reticulated-giraffe"]
plain = ["zebra", "tiger", "cheetah", "fish", "leopard", "giraffe"]
figure, panels = plt.subplot_mosaic(
    [[animal for animal in staged for _ in range(2)], plain],
    figsize=(12, 6.5),
    height_ratios=[2, 1],
    layout="constrained",
)
for animal, axes in panels.items():
    side = 240 if animal in staged else 96
    model = FurModel.from_preset(
        animal, seed=2, width=side, height=side, engine="array", stop_when_settled=True
    )
    model.run_model()
    print(f"{animal}: {model.status}")
    palette = ListedColormap(list(model.palette))
    axes.imshow(model.shades, cmap=palette, vmin=0, vmax=len(model.palette) - 1)
    axes.set_title(animal)
    axes.axis("off")
figure.savefig("gallery.png")
