import pytest
from helpers import SMALL, command, grown

from fur_mesa.netlogo import compare, export_world
from fur_mesa.patterns.drawing import picture
from fur_mesa.presets import PRESETS

pytestmark = [pytest.mark.usefixtures("folder"), pytest.mark.filterwarnings("ignore:A world file")]
SIZE = {"width": 30, "height": 26}
STAGES = ["inner=1 outer=3 after=3", "outer=4 ratio=0.1 after=2"]


@pytest.mark.parametrize(
    ("preset", "ticks"), [("adult-leopard", 2), ("adult-leopard", 25), ("reticulated-giraffe", 20)]
)
def test_an_export_of_a_staged_preset_is_identical_from_its_seed(preset, ticks):
    export_world(grown(ticks, **PRESETS[preset].sliders | SIZE, seed=1), "w.csv")
    assert command("compare", "w.csv", "--seed", 1, "--preset", preset).count(": identical") == 4
    assert "--netlogo-commands" in str(compare("w.csv", seed=2, preset=preset))


@pytest.mark.parametrize("ticks", range(7))
def test_stages_may_be_given_one_by_one(ticks):
    export_world(grown(ticks, **SIZE, seed=1, initial_density=40, stages=STAGES), "w.csv")
    flags = [word for stage in STAGES for word in ("--stage", stage)]
    assert command("compare", "w.csv", "--seed", 1, *flags).count(": identical") == 4
    if ticks > 3:
        assert "give its --preset, or each --stage" in command(
            "compare", "w.csv", "--seed", 1, status=1
        )


@pytest.mark.parametrize(("ticks", "first"), [(2, {}), (4, SMALL)])
def test_the_first_stages_sliders_come_from_the_options_or_from_an_early_export(ticks, first):
    export_world(grown(ticks, **SMALL, seed=1, stages=STAGES), "w.csv")
    assert compare("w.csv", seed=1, stages=STAGES, **first).identical


def test_an_export_from_between_two_stages():
    export_world(grown(3, **SIZE, seed=1), "w.csv")
    assert compare("w.csv", seed=1, stages=STAGES).identical
    assert not compare("w.csv", seed=1, stages="inner=1 outer=3 after=2").identical


def test_a_view_of_a_staged_coat():
    picture(grown(9, seed=1, stages=STAGES).colors, scale=5).save("v.png")
    assert compare("v.png", seed=1, stage=STAGES).identical
    assert not compare("v.png", seed=1).identical
