import base64
import json
import zlib
from pathlib import Path

import numpy as np
import pytest
from helpers import DATA, command, everything, grown
from PIL import Image, PngImagePlugin

from fur_mesa import FurModel, neighborhood
from fur_mesa.netlogo import import_world
from fur_mesa.pictures.recipe import read_recipe, write_png

pytestmark = pytest.mark.usefixtures("folder")


def stored(path):
    with Image.open(path) as image:
        return json.loads(image.info["fur-mesa"])


def save_with(recipe, **how):
    info = PngImagePlugin.PngInfo()
    info.add_text("fur-mesa", json.dumps(recipe), **how)
    Image.new("L", (4, 4)).save("a.png", pnginfo=info)


@pytest.mark.parametrize("version", [1, 2])
def test_a_stored_png_still_grows_and_is_written_the_same(version):
    fixture = DATA / f"format-{version}.png"
    command("run", "--from", fixture, "--scale", 1, "--out", "a.png")
    with Image.open("a.png") as ours, Image.open(fixture) as theirs:
        assert (np.asarray(ours.convert("RGB")) == np.asarray(theirs.convert("RGB"))).all()
        assert len(ours.getcolors()) == version + 1
    assert stored("a.png") == stored(fixture)
    assert stored(fixture)["format"] == version


def test_a_png_is_grown_again_in_its_coat_colours():
    command("run", "--preset", "tiger", "--tie", "keep", "--ticks", 2, "--out", "a.png")
    command("run", "--from", "a.png", "--out", "b.png")
    assert Path("a.png").read_bytes() == Path("b.png").read_bytes()
    assert Image.open("b.png").getpalette() == [36, 21, 13, 232, 134, 42]


@pytest.mark.parametrize("instead", [("--stage", "none"), ("--preset", "zebra")])
def test_without_its_stages_a_png_settles_and_is_format_1(instead):
    printed = command("run", "--from", DATA / "format-2.png", *instead, "--out", "a.png")
    recipe = stored("a.png")
    assert f"since tick {recipe['ticks']}\n" in printed
    assert (recipe["format"], len(recipe["coat"])) == (1, 2)
    assert "stages" not in recipe["settings"]


def test_a_recipe_that_an_editor_compressed_or_moved_is_read():
    fixture = DATA / "format-2.png"
    save_with(stored(fixture), zip=True)
    assert read_recipe("a.png") == read_recipe(fixture)
    data = fixture.read_bytes()
    start = data.index(b"tEXt") - 4
    end = start + 12 + int.from_bytes(data[start : start + 4])
    Path("a.png").write_bytes(data[:start] + data[end:-12] + data[start:end] + data[-12:])
    assert read_recipe("a.png") == read_recipe(fixture)


@pytest.mark.parametrize("version", [1, 2, 3])
def test_a_damaged_png_is_read_right_or_refused(version):
    fixture, random = DATA / f"format-{version}.png", np.random.default_rng(0)
    clean, expected = fixture.read_bytes(), read_recipe(fixture)
    for place in random.integers(len(clean), size=100):
        for data in (clean[:place], clean[:place] + b"7" + clean[place + 1 :]):
            Path("a.png").write_bytes(data)
            try:
                assert read_recipe("a.png") == expected
            except ValueError as error:
                assert "holds no fur-mesa settings" in str(error)


def test_a_newer_format_is_named_whatever_it_holds():
    save_with({"format": 4})
    assert "a newer fur-mesa" in command("run", "--from", "a.png", status=2)


@pytest.mark.parametrize("wrong", [None, 5, "abc", [], [1, 2], {"a": 1}, ["red"] * 4])
@pytest.mark.parametrize("key", ["format", "settings", "coat"])
def test_a_recipe_of_the_wrong_shape_is_refused(key, wrong):
    save_with(stored(DATA / "format-2.png") | {key: wrong})
    assert "Error: a.png" in command("run", "--from", "a.png", status=2)


def painted():
    """The run in format-3.png: in its second stage, painted, and with two sliders moved."""
    model = grown(5, width=30, height=20, seed=1, stages="inner=1 outer=4 ratio=0.1 after=3")
    model.set_palette(("#e3c08a", "#24160d", "#c08a45"))
    model.colors = model.colors ^ np.eye(20, 30, dtype=bool)
    model.initial_density, model.outer_radius_x = 30, 5
    return model


def restarted():
    model = grown(3, seed=2, wrap_x=False, min_pxcor=0)
    model.restart()
    return model


def assert_same_future(ours, theirs):
    for deed in ("step", "step", "restart", *["step"] * 6, "setup", "step"):
        assert everything(ours) == everything(theirs)
        assert (ours.shades == theirs.shades).all()
        for name in ("status", "settled_at", "changed", "stage", "seed", "world", "coat"):
            assert getattr(ours, name) == getattr(theirs, name)
        for model in (ours, theirs):
            getattr(model, deed)()


@pytest.mark.parametrize(
    "make",
    [
        painted,
        restarted,
        lambda: grown(40, seed=29),  # a flip-flop
        lambda: import_world(DATA / "web-seed42-tick4.csv"),
    ],
)
def test_a_picture_goes_on_as_the_run_that_was_saved(make, engine):
    with Path("a.png").open("wb") as file:
        write_png(model := make(), file, 1, from_seed=False)
    assert stored("a.png")["format"] == 3
    assert_same_future(read_recipe("a.png").model(engine=engine), model)


def test_a_tilted_ellipse_goes_on_under_its_own_rule_and_no_other(monkeypatch):
    def tilted(dx, dy, x, y):
        return (dx + dy) ** 2 / x**2 + dy**2 / y**2 <= 1

    with monkeypatch.context() as edit:
        edit.setattr(neighborhood, "in_ellipse", tilted)
        with Path("a.png").open("wb") as file:
            write_png(model := FurModel(seed=1, width=20, height=20), file, 1)
        assert model.neighborhood.irregular
        assert_same_future(read_recipe("a.png").model(), model)
    usual = FurModel(width=20, height=20).neighborhood
    assert read_recipe("a.png").model(engine="array").neighborhood == usual
    spoiled = stored("a.png")
    spoiled["state"]["neighborhood"][2].append([0, 99])
    save_with(spoiled)
    with pytest.raises(ValueError, match="does not fit its world"):
        read_recipe("a.png")


def test_a_stored_png_of_format_3_goes_on():
    recipe = read_recipe(DATA / "format-3.png")
    assert (recipe.state.ticks, recipe.rule) == (5, None)
    assert read_recipe(DATA / "format-2.png").state is None
    assert_same_future(recipe.model(), painted())


def test_a_run_that_goes_on_takes_a_new_ratio_but_no_new_world():
    recipe = read_recipe(DATA / "format-3.png")
    assert recipe.model(ratio=0.2).ratio == 0.2
    with pytest.raises(ValueError, match="fixes width"):
        recipe.model(width=40)


def test_the_picture_of_a_noisy_leopard_is_small():
    model = FurModel.from_preset("adult-leopard", seed=1, engine="array", initial_density=50)
    with Path("a.png").open("wb") as file:
        write_png(model, file, 4, from_seed=False)
    assert Path("a.png").stat().st_size < 100_000


@pytest.mark.parametrize("wrong", [None, -1, "abc", [], [[9, 99], [1]], {"a": 1}, 1e99])
def test_a_state_with_any_wrong_part_is_refused_by_name(wrong):
    clean = stored(DATA / "format-3.png")
    for key in clean["state"]:
        save_with(clean | {"state": clean["state"] | {key: wrong}})
        with pytest.raises(ValueError, match=r"^a\.png"):
            read_recipe("a.png")


def test_an_oversized_recipe_is_refused_by_name():
    clean = stored(DATA / "format-3.png")
    save_with(clean | {"settings": clean["settings"] | {"width": 60_000, "height": 60_000}})
    with pytest.raises(ValueError, match=r"a\.png: its world is 60000 x 60000"):
        read_recipe("a.png")
    long = base64.b64encode(zlib.compress(bytes(10**7))).decode()
    save_with(clean | {"state": clean["state"] | {"data": long}})
    with pytest.raises(ValueError, match=r"a\.png .* too large"):
        read_recipe("a.png")
