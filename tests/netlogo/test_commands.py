import re

import pytest
from helpers import SMALL, everything, grown

from fur_mesa import FurModel
from fur_mesa.netlogo import export_world, import_world
from fur_mesa.netlogo.behaviorspace.language.parser import parse_commands
from fur_mesa.netlogo.behaviorspace.language.primitives import evaluate
from fur_mesa.netlogo.behaviorspace.language.workspace import Job, Workspace
from fur_mesa.netlogo.commands import netlogo_commands
from fur_mesa.netlogo.text import world_keywords
from fur_mesa.parameters import RADII
from fur_mesa.presets import PRESETS

TOPOLOGY = r'carefully \[run "set-topology (.*)"\] \[run "__change-topology \1"\]'
ASK = r"with-local-randomness \[ask patches \[(.*)\]\]"
NEIGHBORS = (
    r"set inner-neighbors ellipse-in (\S+ \S+) set outer-neighbors ellipse-ring (\S+ \S+) \1"
)


def entered(text):
    """The model after these lines. The words that no experiment may use are done by hand."""
    first, *lines = text.split("\n")
    keywords = world_keywords(*map(int, first.removeprefix("resize-world ").split()))
    if wraps := re.fullmatch(TOPOLOGY, lines[0]):
        x, y = wraps[1].split()
        del lines[0]
        keywords |= {"wrap_x": x == "true", "wrap_y": y == "true"}
    workspace = Workspace(keywords, Job("", 1, {}))
    for line in lines:
        if not (asked := re.fullmatch(ASK, line)):
            evaluate(parse_commands(line), workspace)
        elif asked[1] == "set new-color pcolor":
            state = workspace._model.snapshot()
            workspace._model.restore(type(state)(**vars(state) | {"new_colors": state.colors}))
        else:
            radii = " ".join(re.fullmatch(NEIGHBORS, asked[1]).groups()).split()
            workspace._model.set_radii(**dict(zip(RADII, map(float, radii), strict=True)))
    return workspace._model


def staged(name, ticks, **keywords):
    return grown(ticks, **PRESETS[name].sliders | {"width": 61, "height": 61} | keywords)


def test_the_lines_of_a_plain_run():
    assert netlogo_commands(grown(75, seed=0)).split("\n") == [
        "resize-world -30 30 -30 30",
        "set inner-radius-x 3 set inner-radius-y 3 set outer-radius-x 6 set outer-radius-y 6 "
        "set initial-density 50 set ratio 0.35",
        "random-seed 0 setup",
        "repeat 75 [go]",
    ]


@pytest.mark.parametrize(
    "make",
    [
        lambda: grown(0, seed=-7),
        lambda: grown(3, **SMALL, engine="agents"),
        lambda: grown(5, **SMALL, seed=1, wrap_y=False, min_pxcor=0, min_pycor=-3),
        lambda: grown(4, seed=1, width=20, ratio=1e-4, inner_radius_x=2.3),
        lambda: grown(4, seed=1, tie="keep"),
        lambda: staged("adult-leopard", 40, seed=1),
        lambda: staged("adult-leopard", 12, seed=4),
        lambda: staged("adult-leopard", 5, seed=4),
        lambda: staged("jaguar", 60, seed=2),
        lambda: staged("reticulated-giraffe", 30, seed=12, tie="keep"),
    ],
    ids=range(10),
)
def test_the_lines_grow_the_coat_and_leave_the_generator_as_ours(make):
    model = make()
    assert everything(entered(netlogo_commands(model)))[:-1] == everything(model)[:-1]


def test_a_stage_that_settles_early_is_given_its_own_ticks():
    lines = netlogo_commands(staged("reticulated-giraffe", 20, seed=12))
    assert re.findall(r"repeat (\d+)", lines) == ["6", "14"]


@pytest.mark.parametrize(
    "change",
    [
        lambda model: setattr(model, "colors", ~model.colors),
        lambda model: setattr(model, "ratio", 0.9),
        lambda model: setattr(model, "inner_radius_x", 0),
        lambda model: model.set_radii(inner_radius_x=2),
        FurModel.restart,
        FurModel.setup,
    ],
    ids=range(6),
)
def test_a_run_that_was_changed_on_the_way_is_offered_the_world_file(change):
    model = grown(2, **SMALL, seed=1)
    change(model)
    model.step()
    with pytest.raises(ValueError, match=r"changed on the way\. Save it as a world file"):
        netlogo_commands(model)


def test_so_is_one_that_was_imported_or_is_known_to_have_been_changed(folder):
    export_world(model := grown(2, **SMALL, seed=1), "w.csv")
    for refused, from_seed in ((import_world("w.csv"), True), (model, False)):
        with pytest.raises(ValueError, match="world file"):
            netlogo_commands(refused, from_seed=from_seed)
