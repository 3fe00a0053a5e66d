"""The code in the manual that was new in this release, block after block."""
# ruff: noqa: E402

from fur_mesa import FurModel


def update(patch):
    patch.pick_new_color()
    patch.apply_new_color()


class OneAtATime(FurModel):
    def step(self):
        self.agents.shuffle_do(update)
        self.end_tick()


model = OneAtATime(seed=1, stop_when_settled=True)
model.run_model()
print(model.ticks, model.status)

from fur_mesa.bodies import SHAPES, BodyModel

model = BodyModel.from_preset("tiger", size=20_000, seed=1, engine="array", stop_when_settled=True)
model.run_model()
model.picture(turn=40).save("tiger-cat.png")

tail = model.body.parts == "tail"
print(model.status, model.colors[tail].mean())

bushy = BodyModel(body=SHAPES["cat"].thickened("tail", 3), size=10_000)

from fur_mesa.netlogo import compare, run_experiment

result = compare("for-netlogo.csv", seed=0)
print(result.identical)  # True
print(result)  # the report

table = run_experiment(None, "ratios", setup_file="ratios.xml", overwrite=True)
print(table.groupby("ratio")["count patches with [pcolor = white]"].mean())
