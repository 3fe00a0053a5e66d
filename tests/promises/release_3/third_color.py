"""A rule of your own, for `--rule`: patches deep inside a white area take a third colour."""

from fur_mesa import FurModel, Patch
from fur_mesa.patch import BLACK, WHITE
from fur_mesa.patterns.drawing import picture

GOLD = 2


class RosettePatch(Patch):
    def pick_new_color(self) -> None:
        difference = self.inner_neighbors.white - self.model.ratio * self.ring_neighbors.white
        self.new_color = GOLD if difference > 14 else WHITE if difference > 0 else BLACK


if __name__ == "__main__":  # the same from Python, in colours of our own choice
    model = FurModel.from_preset("giraffe", seed=1, patch_class=RosettePatch)
    model.palette = "#e9c98b", "#2e1c10", "#c98a2b"  # for BLACK, WHITE and GOLD
    for _ in range(15):
        model.step()
    print(f"{(model.shades == GOLD).sum()} gold patches")
    picture(model.shades, model.palette, scale=8).save("third_color.png")
