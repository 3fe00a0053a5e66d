"""The code in the manual that was new in this release, block after block."""
# ruff: noqa: E402, I001

from fur_mesa.patterns import predict

said = predict(inner_radius_x=3, inner_radius_y=5, outer_radius_x=8, outer_radius_y=8, ratio=0.29)
print(said.kind, said.wavelength, said.orientation, said.balance)

from fur_mesa import FurModel

model = FurModel(ratio=0.5, seed=1, stages="inner=1 outer=3 ratio=0.2", stop_when_settled=True)
model.run_model()
print(model.stage, model.status)  # 2 stable

from fur_mesa.fit import fit
from fur_mesa import FurModel

tiger = FurModel.from_preset("tiger", seed=1, engine="array", stop_when_settled=True)
tiger.run_model()

found = fit(tiger.colors)
print(found.exact, found.sliders)
larger = found.model(width=240, height=240, seed=7, engine="array")

from fur_mesa import FurModel
from fur_mesa.patterns import describe

model = FurModel(ratio=0.47, seed=1, stop_when_settled=True)  # this runs setup
model.run_model()
print(model.ticks, model.status, describe(model.colors).kind)

from fur_mesa import FurModel, Patch
from fur_mesa.patch import WHITE


class Stubborn(Patch):
    def apply_new_color(self):
        if self.color != WHITE:  # once white, always white
            super().apply_new_color()


model = FurModel(patch_class=Stubborn, initial_density=2)
model.step()

from fur_mesa import FurModel


class DriftingFur(FurModel):
    def __init__(self, drift=0.01, **kwargs):
        super().__init__(**kwargs)
        self.drift = drift
        self.datacollector.model_reporters["ratio"] = "ratio"

    def step(self):
        self.ratio += self.drift
        super().step()


model = DriftingFur(drift=0.02, seed=1)
model.step()
print(model.datacollector.get_model_vars_dataframe())

from fur_mesa.sweep import sweep

table = sweep(ratio="0.2:0.5:0.05", seed=range(5))
print(table.groupby("ratio")["white_fraction"].mean())

from fur_mesa.sweep import sweep

table = sweep(ratio=0.5, stages=[{"inner": 1, "outer": 3, "ratio": [0.1, 0.2]}])
print(table[["stage2_ratio", "kind"]])

from fur_mesa import FurModel
from fur_mesa.netlogo import export_world, import_world

model = FurModel(width=21, height=21, seed=3)
model.step()
export_world(model, "small-world.csv")

later = import_world("small-world.csv")
later.step()
print(later.ticks)  # 2
