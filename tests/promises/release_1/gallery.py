"""The README's gallery: the six animals of the safari."""

import matplotlib.pyplot as plt
from matplotlib.colors import ListedColormap

from fur_mesa import FurModel

animals = ["fish", "zebra", "tiger", "leopard", "cheetah", "giraffe"]
figure, panels = plt.subplots(1, 6, figsize=(12, 2.3), layout="constrained")
for animal, axes in zip(animals, panels, strict=True):
    model = FurModel.from_preset(
        animal, seed=1, width=96, height=96, engine="array", stop_when_settled=True
    )
    model.run_model()
    print(f"{animal}: {model.status}")
    axes.imshow(model.colors, cmap=ListedColormap(list(model.coat)), interpolation="nearest")
    axes.set_title(animal)
    axes.axis("off")
figure.savefig("gallery.png")
