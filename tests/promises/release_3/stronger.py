"""A rule of your own, for `--rule`: activators weigh 1.3 times as much."""

from fur_mesa import Patch
from fur_mesa.patch import BLACK, WHITE


class Stronger(Patch):
    def pick_new_color(self) -> None:
        difference = 1.3 * self.inner_neighbors.white - self.model.ratio * self.ring_neighbors.white
        if difference > 0:
            self.new_color = WHITE
        elif difference < 0:
            self.new_color = BLACK
