"""A third colour: a rule of your own, in which patches deep inside a white area turn gold."""

import matplotlib.pyplot as plt
from matplotlib.colors import ListedColormap

from fur_mesa import FurModel, Patch
from fur_mesa.patch import BLACK, WHITE

GOLD = 2


class RosettePatch(Patch):
    def pick_new_color(self) -> None:
        activators = sum(patch.color != BLACK for patch in self.inner_neighbors)
        inhibitors = sum(patch.color != BLACK for patch in self.ring_neighbors)
        difference = activators - self.model.ratio * inhibitors
        self.new_color = GOLD if difference > 14 else WHITE if difference > 0 else BLACK


model = FurModel.from_preset("giraffe", seed=1, patch_class=RosettePatch)
for _ in range(15):
    model.step()

coat = [[model.grid[x, y][0].color for x in range(model.width)] for y in range(model.height)]
print(f"{sum(row.count(GOLD) for row in coat)} gold patches")
palette = ListedColormap(["#e9c98b", "#2e1c10", "#c98a2b"])  # for BLACK, WHITE and GOLD
plt.imshow(coat, cmap=palette, origin="lower")
plt.axis("off")
plt.savefig("third_color.png")
