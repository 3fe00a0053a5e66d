"""All that the first release's README, docs and examples import, call and type still works.

Never edit what these tests use or expect: add to them. The programs in `release_1/` are that
release's examples and the code of its manual, unchanged.
"""

import hashlib
import pickle
import re
import shlex
import shutil
from pathlib import Path

import numpy as np
import pytest
from forked import check_program
from helpers import DATA, command

from fur_mesa import FurModel, Patch
from fur_mesa.netlogo import export_world, import_world
from fur_mesa.patch import BLACK, WHITE
from fur_mesa.patterns import describe
from fur_mesa.sweep import sweep

pytestmark = pytest.mark.usefixtures("folder")

PROGRAMS = {
    "batch_study": r"0.20 +white.*\n0.27 +holes.*\n0.35 +maze.*\n0.50 +spots",
    "gallery": r"(\w+: stable\n){6}",
    "literal_wording": r"white cells inhibit: stripes\nblack cells inhibit: (?!stripes)\w+",
    "manual": r"spots\n\d+ stable spots",
    "textbook": "b: maze\nc: spots\nd: stripes\ne: stripes",
    "third_color": r"\d{3} gold patches",
}
SETTINGS = (
    "--inner-radius-x --inner-radius-y --outer-radius-x --outer-radius-y --initial-density --ratio "
    "--width --height --wrap-x --wrap-y --no-wrap-x --no-wrap-y --tie --seed --engine --overwrite"
)
FLAGS = {
    "app": "--host --port --open --no-open",
    "run": f"{SETTINGS} --preset --ticks --from --out --scale",
    "sweep": f"{SETTINGS} --preset --ticks --out --plot --workers --scheduler --resume --progress",
    "compare": f"{SETTINGS} --model --plot",
    "behaviorspace": "--model --setup-file --experiment --table --threads --overwrite",
}
MEASURES = (
    "kind white_fraction wavelength orientation orientation_strength white_regions black_regions "
    "white_region_size black_region_size"
)
# Of seed 1's settled coat and its colours.
PRESETS = {
    "fish": "e20d2bfac164",
    "zebra": "38f0e462f5db",
    "tiger": "77f5d06819aa",
    "leopard": "64ae39be148c",
    "cheetah": "d368bc970813",
    "giraffe": "b3e00f967368",
    "textbook-b": "b965565f644d",
    "textbook-c": "0a02f1c6ca23",
    "textbook-d": "a670f6734106",
    "textbook-e": "58dd733f6f83",
    "young-0.34": "5080f16e5a0d",
    "young-0.28": "8b61686c8b3d",
    "young-0.24": "6243d84f292c",
    "young-0.20": "e8434717ea1c",
}


@pytest.mark.parametrize("name", PROGRAMS)
def test_programs(name):
    check_program(Path(__file__).parent / "release_1" / f"{name}.py", PROGRAMS[name])


@pytest.mark.parametrize("name", PRESETS)
def test_presets_grow_what_they_grew(name):
    model = FurModel.from_preset(name, seed=1, engine="array", stop_when_settled=True)
    model.run_model()
    black, white = model.coat
    digest = hashlib.sha1(model.colors.tobytes() + f"{black}{white}".encode()).hexdigest()
    assert digest[:12] == PRESETS[name]


def test_keywords_and_members(engine):
    model = FurModel(
        width=21, height=15, wrap_x=False, wrap_y=True, inner_radius_x=1, inner_radius_y=2,
        outer_radius_x=3, outer_radius_y=3, initial_density=40, ratio=0.3, rng=42, tie="keep",
        engine=engine, stop_when_settled=True, measures=True, patch_class=Patch, threads=1,
        min_pxcor=0, min_pycor=-3,
    )  # fmt: skip
    model.ratio, model.tie, model.initial_density, model.outer_radius_x = 0.4, "netlogo", 50, 4
    model.setup()
    model.restart()
    model.colors = ~model.colors
    model.coat = ("#102030", "#f0e0d0")
    model.run_model()
    model = pickle.loads(pickle.dumps(model))
    names = "ticks white white_fraction changed status seed settled_at steps"
    assert [getattr(model, name) for name in names.split()] == [
        10,
        131,
        131 / 315,
        0,
        "stable",
        42,
        10,
        10,
    ]
    data = model.datacollector.get_model_vars_dataframe()
    assert {*names.split()[:6], *MEASURES.split()} == {*data.columns}
    assert [*vars(describe(model.colors, wrap_x=False, wrap_y=True))] == MEASURES.split()
    assert model._repr_png_().startswith(b"\x89PNG")
    export_world(model, "world.csv")
    assert (import_world("world.csv", engine=engine).colors == model.colors).all()


def test_patches():
    model = FurModel(width=15, height=15, seed=1)
    (patch,) = model.grid[0, 14]
    assert (BLACK, WHITE, len(model.agents)) == (0, 1, 225)
    patch.setup([patch], [])
    patch.color = WHITE
    patch.pick_new_color()
    patch.color = BLACK
    patch.apply_new_color()
    assert (patch.new_color, patch.inner_neighbors, patch.ring_neighbors) == (WHITE, [patch], [])
    assert model.colors[0, 0]


def test_sweep_takes_its_keywords_and_gives_its_columns():
    table = sweep(
        preset="zebra", ratio="0.2,0.3", seed=range(2), ticks=2, engine="array", workers=1,
        scheduler=None, out="a.csv", resume=False, overwrite=True, plot="a.svg", progress=False,
    )  # fmt: skip
    assert ",".join(table) == (DATA / "format-1-sweep.csv").read_text().split("\n")[0]
    assert len(table) == 4


@pytest.mark.parametrize("name", FLAGS)
def test_flags(name):
    assert {*FLAGS[name].split()} <= {*re.findall(r"--[\w-]+", command(name, "--help"))}


def test_commands(folder):
    shutil.copy(DATA / "ratios.nlogo", "Fur.nlogo")
    for line in (
        "run --preset zebra --seed 1 --out zebra.png --out zebra.gif",
        "run --from zebra.png --out zebra.npy",
        "run --from Fur.nlogo --seed 0 --ticks 2 --out early.csv",
        "run --from early.csv --ticks 2 --out late.csv",
        "compare early.csv late.csv --plot difference.png",
        "run --seed 0 --ticks 75 --out world.csv",
        "compare world.csv --seed 0",
        "sweep --ratio 0.2:0.5:0.1 --seed 0:1 --workers 2 --out runs.csv --plot ratio.png",
        "sweep --ratio 0.2:0.5:0.1 --seed 0:1 --out runs.csv --resume",
        "behaviorspace --model Fur.nlogo --experiment ratios --table table.csv --threads 2",
        "compare table.csv --model Fur.nlogo",
    ):
        command(*shlex.split(line))
    world = (folder / "world.csv").read_bytes().split(b"\n", 4)[4]
    assert hashlib.sha1(world).hexdigest() == "d28bbd4085cfec7e052565dcc66fc65bbf540012"
    assert np.load("zebra.npy").shape == (61, 61)


def test_the_page_is_where_run_py_found_it():
    from fur_mesa.app.page import Layout, Page

    assert callable(Layout) and callable(Page)
