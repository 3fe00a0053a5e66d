import shutil
from pathlib import Path

from click.testing import CliRunner

import fur_mesa
from fur_mesa import FurModel
from fur_mesa.cli import main

DATA = Path(__file__).parent / "data"
SMALL = {"width": 21, "height": 15, "inner_radius_x": 1, "inner_radius_y": 2}
SMALL |= {"outer_radius_x": 3, "outer_radius_y": 3, "ratio": 0.3}  # as in data/web-seed42-*.csv


def copy_package(folder):
    """With its compiled code, but not the files that other tests' processes are still writing."""
    unfinished = shutil.ignore_patterns("*.pyc.*", "*.tmp.*")
    return shutil.copytree(Path(fur_mesa.__file__).parent, folder / "fur_mesa", ignore=unfinished)


def grown(ticks, **keywords):
    model = FurModel(**{"engine": "array"} | keywords)
    for _ in range(ticks):
        model.step()
    return model


def everything(model):
    """All that decides a model's future, in a form that compares."""
    state = model.snapshot()
    colors = state.colors.tolist(), state.new_colors.tolist()
    return state.neighborhood, colors, state.ticks, state.generator, model.ratio, model.tie


def command(*arguments, status=0):
    """Run fur-mesa, check its exit status, and give all that it printed."""
    result = CliRunner().invoke(main, [*map(str, arguments)], catch_exceptions=False)
    assert result.exit_code == status, result.output
    return result.output
