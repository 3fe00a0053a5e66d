"""What the second release added to the promise. Never edit what these tests use or expect.

The programs in `release_2/` are that release's new examples and the new code of its manual.
"""

import hashlib
import re
from pathlib import Path

import pytest
from forked import check_program
from helpers import SMALL, command

from fur_mesa import FurModel
from fur_mesa.fit import NoPattern, fit
from fur_mesa.patterns import predict

pytestmark = pytest.mark.usefixtures("folder")

PROGRAMS = {
    "fit_photo": r"Rosettes",
    "kernel": r"(predicted (\w+), grew \2\n){5}",
    "manual": r"stripes [\d.]+ 90.0 [\d.]+\n2 stable\nTrue",
    "stages": r"stage 1 ended at tick 12\nstage 2 ended at tick 18\nstage 3",
    "stock_page": r"\A\Z",
    "third_color": r"\d{3} gold patches",
}
FLAGS = {
    "run": "--stage --progress --no-progress",
    "fit": "--crop --plot --overwrite --progress --no-progress",
    "sweep": "--stage --no-progress",
    "compare": "--experiment --setup-file --threads --workers --ticks --preset",
    "behaviorspace": "--spreadsheet --resume --headless --update-plots --min-pxcor --max-pycor",
}
# Of seed 1's settled shades and their colours.
PRESETS = {
    "adult-leopard": "5b84b9f2c1e3",
    "jaguar": "cbbcf0f535c4",
    "reticulated-giraffe": "fd07ab0a9575",
}


@pytest.mark.parametrize("name", PROGRAMS)
def test_programs(name):
    check_program(Path(__file__).parent / "release_2" / f"{name}.py", PROGRAMS[name])


@pytest.mark.parametrize("name", PRESETS)
def test_presets_grow_what_they_grew(name):
    model = FurModel.from_preset(name, seed=1, engine="array", stop_when_settled=True)
    model.run_model()
    digest = hashlib.sha1(model.shades.tobytes() + "".join(model.coat).encode()).hexdigest()
    assert digest[:12] == PRESETS[name]


@pytest.mark.parametrize("name", FLAGS)
def test_flags(name):
    assert {*FLAGS[name].split()} <= {*re.findall(r"--[\w-]+", command(name, "--help"))}


def test_members(engine):
    model = FurModel(**SMALL, stages=[{"ratio": 0.4, "after": 1}], seed=1, engine=engine)
    model.reset_rng(42)
    model.set_radii(outer_radius_x=4)
    moment = model.snapshot()
    model.step()
    assert (model.stage, model.ratio, model.settings()["ratio"]) == (2, 0.4, 0.3)
    model.restore(moment)
    assert (model.stage, model.seed, model.shades.sum()) == (1, 42, model.white)
    assert model.skin and model.world and model.generator


def test_predict():
    said = predict(3, 5, 8, 8, 0.29)
    assert (said.kind, said.orientation, round(said.balance, 2)) == ("stripes", 90, 0.3)


def test_fit_takes_its_arguments_in_their_order_and_gives_its_parts():
    model = FurModel.from_preset("tiger", seed=1, engine="array", stop_when_settled=True)
    model.run_model()
    shares = []
    found = fit(model.colors, None, shares.append)
    parts = "sliders alternatives pixels_per_patch angle kind closeness crop notes summary"
    assert found.exact and shares and all(hasattr(found, name) for name in parts.split())
    assert found.model(seed=1).ratio == found.sliders["ratio"]
    assert issubclass(NoPattern, ValueError)
