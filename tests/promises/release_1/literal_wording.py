"""The textbook calls the ring's black cells inhibitors. Taken literally, that grows no stripes."""

import matplotlib.pyplot as plt

from fur_mesa import FurModel, Patch
from fur_mesa.patch import BLACK, WHITE
from fur_mesa.patterns import describe


class LiteralPatch(Patch):
    def pick_new_color(self) -> None:
        activators = sum(patch.color == WHITE for patch in self.inner_neighbors)
        inhibitors = sum(patch.color == BLACK for patch in self.ring_neighbors)
        difference = activators - self.model.ratio * inhibitors
        if difference != 0:
            self.new_color = WHITE if difference > 0 else BLACK


rules = {"white cells inhibit": Patch, "black cells inhibit": LiteralPatch}
figure, panels = plt.subplots(1, 2, figsize=(8, 4.2), layout="constrained")
for (rule, patch_class), axes in zip(rules.items(), panels, strict=True):
    model = FurModel.from_preset("textbook-d", seed=1, patch_class=patch_class)
    for _ in range(5):
        model.step()
    print(f"{rule}: {describe(model.colors).kind}")
    axes.imshow(model.colors, cmap="gray", vmin=0, vmax=1)
    axes.set(title=rule, xticks=[], yticks=[])
figure.savefig("literal_wording.png")
