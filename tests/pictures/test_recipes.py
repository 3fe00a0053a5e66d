import json
from pathlib import Path

import numpy as np
import pytest
from helpers import DATA, command
from PIL import Image, PngImagePlugin

from fur_mesa.pictures.recipe import read_recipe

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


@pytest.mark.parametrize("version", [1, 2])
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
    save_with({"format": 3})
    assert "a newer fur-mesa" in command("run", "--from", "a.png", status=2)


@pytest.mark.parametrize("wrong", [None, 5, "abc", [], [1, 2], {"a": 1}, ["red"] * 4])
@pytest.mark.parametrize("key", ["format", "settings", "coat"])
def test_a_recipe_of_the_wrong_shape_is_refused(key, wrong):
    save_with(stored(DATA / "format-2.png") | {key: wrong})
    assert "Error: a.png" in command("run", "--from", "a.png", status=2)
