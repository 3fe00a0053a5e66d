"""Why the ratio decides the pattern: the kernel, the gain it gives each wave, and the coat."""

import matplotlib.pyplot as plt
import numpy as np

from fur_mesa import FurModel
from fur_mesa.patterns import describe, predict

dy, dx = np.mgrid[-7:8, -7:8]
inner = dx**2 + dy**2 <= 3**2
ring = (dx**2 + dy**2 <= 6**2) & ~inner
frequencies = np.linspace(0, 0.25, 200)

figure, panels = plt.subplots(3, 5, figsize=(12, 7.2), sharey="row", layout="constrained")
for ratio, (top, middle, bottom) in zip((0.2, 0.27, 0.35, 0.47, 0.9), panels.T, strict=True):
    kernel = inner - ratio * ring
    top.imshow(kernel, cmap="RdBu_r", vmin=-1, vmax=1)
    top.set(title=f"ratio {ratio}", xticks=[], yticks=[])

    gains = [(kernel * np.cos(2 * np.pi * f * dx)).sum() for f in frequencies]
    middle.axhline(0, color="grey", linewidth=0.8)
    middle.plot(frequencies, gains)
    middle.plot(0, gains[0], "o", color="black")
    middle.set_xticks([0, 1 / 10, 1 / 5], ["plain", "10", "5"])
    middle.set_xlabel("wavelength")

    model = FurModel(ratio=ratio, seed=1, engine="array", stop_when_settled=True)
    model.run_model()
    outcome = f"predicted {predict(ratio=ratio).kind}, grew {describe(model.colors).kind}"
    print(outcome)
    bottom.imshow(model.colors, cmap="gray", vmin=0, vmax=1)
    bottom.set(xlabel=outcome, xticks=[], yticks=[])

for axes, label in zip(panels[:, 0], ("kernel", "gain", "coat"), strict=True):
    axes.set_ylabel(label)
figure.savefig("kernel.png")
