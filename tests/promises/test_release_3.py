"""What the third release added to the promises. Never edit what these tests use or expect.

The programs in `release_3/` are that release's new examples and the new code of its manual. It
made the files in `release_3/stored/` itself, so never make them again.
"""

import hashlib
import json
import re
import shlex
import shutil
from pathlib import Path

import mesa
import numpy as np
import pytest
from forked import check_program
from helpers import SMALL, command

from fur_mesa import FurModel, Patch, rules
from fur_mesa.app import transfers
from fur_mesa.app.rule import Rule
from fur_mesa.app.session import Session
from fur_mesa.bodies import BodyModel, Limb, Shape
from fur_mesa.fit import KINDS, fit
from fur_mesa.netlogo import compare, export_world, run_experiment
from fur_mesa.patterns.drawing import picture
from fur_mesa.sweep import sweep

pytestmark = [
    pytest.mark.usefixtures("folder"),
    pytest.mark.filterwarnings("ignore:The rule is not NetLogo's"),
]

RELEASE = Path(__file__).parent / "release_3"
PROGRAMS = {
    "animals": r"(.+: stable\n){6}",
    "gradient": r"\A\Z",
    "stock_page": r"\A\Z",
    "stronger": r"\A\Z",
    "tail": r"11 patches wide\n.* 8 patches wide\n.* 4 patches wide",
    "third_color": r"\d{3} gold patches",
}
FLAGS = {
    "app": "--rule",
    "run": "--rule --body --size --turn --pixels --netlogo-commands",
    "sweep": "--rule",
    "fit": "--kind",
    "behaviorspace": "--suppress-errors",
}
# The names that a subclass could not have for itself, beside Mesa's and those that begin `_fur`.
TAKEN = (
    "changed coat colors datacollector describe end_tick engine from_preset grid height "
    "initial_density inner_radius_x inner_radius_y neighborhood outer_radius_x outer_radius_y "
    "previous_colors ratio restart seed settled_at setup status stop_when_settled ticks tie white "
    "white_fraction width wrap_x wrap_y _repr_png_ "
    "color new_color inner_neighbors ring_neighbors pick_new_color apply_new_color"
)
LINKS = {
    "body=cat&size=5000&inner-radius-x=2&inner-radius-y=4&outer-radius-x=6&outer-radius-y=6&"
    "initial-density=50&ratio=0.23&tie=netlogo&seed=1&engine=array&preset=tiger&view=coat&turn=70&"
    "tick=3": (None, "8f1cf6017905"),
    "width=30&height=20&wrap-x=true&wrap-y=true&inner-radius-x=3&inner-radius-y=3&outer-radius-x=6&"
    "outer-radius-y=6&initial-density=50&ratio=0.35&tie=netlogo&seed=1&view=plain&"
    "rule=Stronger+33bf951c&tick=3": ("stronger.py", "695e9602e32b"),
}


@pytest.fixture
def stored(folder):
    shutil.copytree(RELEASE, folder, dirs_exist_ok=True)
    shutil.copytree(RELEASE / "stored", folder, dirs_exist_ok=True)


def typed(line):
    return command(*shlex.split(line))


def digest(model):
    return hashlib.sha1(model.shades.astype(np.uint8).tobytes()).hexdigest()[:12]


@pytest.mark.parametrize("name", PROGRAMS)
def test_programs(name):
    check_program(RELEASE / f"{name}.py", PROGRAMS[name])


def test_the_manual(stored):
    typed("run --seed 0 --ticks 75 --out for-netlogo.csv")
    check_program(RELEASE / "manual.py", r"(?s)\A\d+ stable\nstable 0\.\d+\nTrue\n.*\n0\.5 +\d+")
    typed("behaviorspace --setup-file ratios.xml --table table.csv --threads 1 --overwrite")
    typed("compare coat-1.png --seed 1 --ratio 0.3")


@pytest.mark.parametrize("name", FLAGS)
def test_flags(name):
    assert {*FLAGS[name].split()} <= {*re.findall(r"--[\w-]+", command(name, "--help"))}


def test_functions_take_their_keywords(stored):
    model = FurModel(**SMALL, seed=1)
    model.set_palette(["#102030", "#f0e0d0"])
    assert picture(model.shades, model.palette, scale=2).size == (42, 30)
    assert picture(model.shades, palette=model.palette).size == (21, 15)
    export_world(model, "world.csv")
    result = compare("world.csv", seed=1)
    assert (result.identical, result.different) == (True, False)
    table = run_experiment(None, None, setup_file="ratios.xml", overwrite=True, min_pxcor=-10)
    assert len(table) == 6
    table = sweep(**SMALL, ticks=1, workers=1, patch_class=rules.load("stronger.py").patches)
    (label,) = table["rule"]
    assert rules.is_same("Stronger 33bf951c", label)  # as that release wrote it


def test_a_fit_goes_on_a_body_of_ones_own():
    tiger = FurModel.from_preset("tiger", seed=1, engine="array", stop_when_settled=True)
    tiger.run_model()
    found = fit(tiger.colors, crop=None, kind=None, progress=None)
    assert found.kind in KINDS and hasattr(found, "unsure") and hasattr(found, "runner_up")
    worm = Shape("worm", (Limb("trunk", ((0, 0, 0, 0.2), (1, 0, 0, 0.2))),))
    model = BodyModel.from_fit(found, body=worm, size=5000, seed=1, engine="array")
    model.colors = model.body.points[:, 2] > 0
    assert {*model.body.parts} == {"trunk"} and 0 < model.white < 5000
    assert max(model.picture(turn=15, pixels=64, background="#e9eee4").size) == 64


def test_a_rule_may_make_its_colour_a_slot():
    class Looping(Patch):
        __slots__ = ("color",)

    models = [FurModel(**SMALL, seed=1, patch_class=kind) for kind in (Patch, Looping)]
    for model in models:
        model.step()
    assert digest(models[0]) == digest(models[1])


def free_names(ours, mesas):
    """All that we have named since: a subclass that was written before may use any of these."""
    names = {*dir(ours)} - {*dir(mesas), *TAKEN.split()}
    return sorted(name for name in names if not name.startswith("_fur") and "__" not in name)


def lived(model):
    """What a program of the first release can see of a short run."""
    for act in (model.step, model.restart, model.step, model.setup, model.run_model):
        act()
    return model.colors.tolist(), model.datacollector.get_model_vars_dataframe().to_dict()


@pytest.mark.parametrize("when", ["in the class", "before", "after"])
def test_a_models_own_attributes_clash_with_none_of_ours(engine, when):
    keywords = SMALL | {"seed": 1, "engine": engine, "stop_when_settled": True}
    plain = FurModel(**keywords)
    expected = lived(plain)
    for name in free_names(plain, mesa.Model()):

        class Own(FurModel):
            def __init__(self, name, **kwargs):
                if when == "before":
                    setattr(self, name, "mine")
                super().__init__(**kwargs)
                if when == "after":
                    setattr(self, name, "mine")

        kind = type("Own", (Own,), {name: "mine"} if when == "in the class" else {})
        assert lived(model := kind(name, **keywords)) == expected, name
        assert getattr(model, name) == "mine", name


def test_a_patchs_own_attributes_clash_with_none_of_ours():
    plain = FurModel(**SMALL, seed=1, stop_when_settled=True)
    names = ["age", *free_names(plain.agents[0], mesa.Agent(mesa.Model()))]

    class Own(Patch):
        def setup(self, inner_neighbors, ring_neighbors):
            super().setup(inner_neighbors, ring_neighbors)
            for name in names:
                setattr(self, name, "mine")

    model = FurModel(**SMALL, seed=1, stop_when_settled=True, patch_class=Own)
    assert lived(model) == lived(plain)
    assert {getattr(model.agents[0], name) for name in names} == {"mine"}


@pytest.mark.parametrize(
    ("name", "rule", "label", "ticks", "white"),
    [
        ("gold.png", "third_color.py", "RosettePatch 25f38080", 4, 121),
        ("stronger-cat.png", "stronger.py", "Stronger 33bf951c", 2, 4370),
        ("stronger-world.csv", "stronger.py", "Stronger 33bf951c", 2, 52),
    ],
)
def test_a_changed_rules_files_know_their_rule(stored, name, rule, label, ticks, white):
    said = typed(f"run --from {name} --rule {rule} --ticks 0")
    assert {f"ticks: {ticks}", f"white: {white}"} <= {*said.splitlines()}
    assert f"\nrule: {label.split()[0]} " in said
    assert "made by" not in said
    assert f"made by a changed rule ({label})" in typed(f"run --from {name} --ticks 0")


def test_a_changed_rules_sweep_is_resumed(stored):
    whole = (table := Path("gradient-sweep.csv")).read_bytes()
    table.write_bytes(b"".join(whole.splitlines(keepends=True)[:3]))
    keywords = SMALL | {"ratio": "0.3,0.4", "seed": "0:1", "workers": 1}
    sweep(**keywords, patch_class=rules.load("gradient.py").patches, out=table, resume=True)
    assert table.read_bytes() == whole


@pytest.mark.parametrize("link", LINKS, ids=["a body", "a changed rule"])
def test_links(stored, link):
    rule, coat = LINKS[link]
    session = Session(link, Rule(rule and rules.load(rule).patches))
    assert (digest(session.model), session.model.ticks) == (coat, 3)
    assert "made by" not in session.message


def test_a_browsers_copy(stored):
    session = Session("")
    transfers.open_copy(session, json.loads(Path("copy.json").read_text())["recipe"])
    assert (digest(session.model), session.model.ticks) == ("720000ea5ddb", 4)
    session.restart()
    session.step()
    assert digest(session.model) == "e42390ffebc5"
