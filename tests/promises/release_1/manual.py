"""The code in the README and the manual, block after block."""
# ruff: noqa: E402, I001

from fur_mesa import FurModel
from fur_mesa.patterns import describe

model = FurModel(ratio=0.47, seed=1)
for _ in range(10):
    model.step()
print(describe(model.colors).kind)  # spots

from fur_mesa import FurModel
from fur_mesa.patterns import describe

model = FurModel(ratio=0.47, seed=1, stop_when_settled=True)  # runs setup
model.run_model()
print(model.ticks, model.status, describe(model.colors).kind)

from fur_mesa import FurModel
from fur_mesa import Patch
from fur_mesa.patch import WHITE


class Stubborn(Patch):
    def apply_new_color(self):
        if self.color != WHITE:  # once white, always white
            super().apply_new_color()


model = FurModel(patch_class=Stubborn, initial_density=2)
model.step()

import mesa
from fur_mesa import FurModel

rows = mesa.batch_run(
    FurModel,
    parameters={
        "ratio": [0.27, 0.35, 0.5],
        "seed": range(10),
        "engine": "array",
        "stop_when_settled": True,
        "measures": True,
    },
    max_steps=200,
)

from fur_mesa.sweep import sweep

table = sweep(ratio="0.2:0.5:0.01", seed=range(20))
