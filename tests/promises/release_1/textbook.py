"""Exercises b to e of Shiflet and Shiflet's "Modeling the Formation of Fur Patterns"."""

import matplotlib.pyplot as plt

from fur_mesa import FurModel
from fur_mesa.patterns import describe

figure, panels = plt.subplots(1, 4, figsize=(12, 3.4), layout="constrained")
for letter, axes in zip("bcde", panels, strict=True):
    model = FurModel.from_preset(f"textbook-{letter}", seed=1)
    for _ in range(10):
        model.step()
    title = f"{letter}: {describe(model.colors).kind}"
    print(title)
    axes.imshow(model.colors, cmap="gray")
    axes.set(title=title, xticks=[], yticks=[])
figure.savefig("textbook.png")
