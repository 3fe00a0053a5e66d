import numpy as np
import pytest
from helpers import DATA, command, grown
from PIL import Image

from fur_mesa.pictures.recipe import read_recipe

pytestmark = pytest.mark.usefixtures("folder")


def test_it_prints_the_seed_and_measures_and_stops_when_settled():
    lines = command("run", "--seed", 0).splitlines()
    assert lines[:5] == [
        "seed: 0",
        "ticks: 11",
        "status: stable since tick 11",
        "white: 1794",
        "kind: maze",
    ]
    assert "wavelength: 9.178" in lines


def test_png_gif_and_npy_show_the_run():
    world = "--width", 30, "--height", 20, "--no-wrap-x", "--seed", -5, "--ticks", 3
    command("run", *world, "--scale", 4, "--out", "a.png", "--out", "a.gif", "--out", "a.npy")
    coats = [grown(t, width=30, height=20, wrap_x=False, seed=-5).colors for t in range(4)]
    assert (np.load("a.npy") == coats[3]).all()
    assert (np.asarray(Image.open("a.png")) == coats[3].repeat(4, 0).repeat(4, 1)).all()
    with Image.open("a.gif") as gif:
        assert gif.n_frames == 4
        for tick, colors in enumerate(coats):
            gif.seek(tick)
            assert ((np.asarray(gif.convert("L"))[::4, ::4] > 0) == colors).all()


def test_a_long_film_is_thinned(monkeypatch):
    monkeypatch.setattr("fur_mesa.pictures.film.MAX_FRAMES", 4)
    assert "one tick in 4" in command("run", "--seed", 0, "--ticks", 9, "--out", "a.gif")
    with Image.open("a.gif") as gif:
        assert gif.n_frames == 4  # ticks 0, 4, 8 and 9


def test_a_png_is_grown_again_in_its_coat_colours(folder):
    command("run", "--preset", "tiger", "--tie", "keep", "--ticks", 2, "--out", "a.png")
    command("run", "--from", "a.png", "--out", "b.png")
    assert (folder / "a.png").read_bytes() == (folder / "b.png").read_bytes()
    assert Image.open("b.png").getpalette() == [36, 21, 13, 232, 134, 42]


def test_a_stored_png_of_format_1_still_grows():
    command("run", "--from", DATA / "format-1.png", "--out", "a.npy")
    assert (np.load("a.npy") == np.asarray(Image.open(DATA / "format-1.png"))).all()


def test_a_damaged_png_is_read_right_or_refused(folder):
    clean, random = (DATA / "format-1.png").read_bytes(), np.random.default_rng(0)
    expected = read_recipe(DATA / "format-1.png")
    for place in random.integers(len(clean), size=100):
        for data in (clean[:place], clean[:place] + b"7" + clean[place + 1 :]):
            (folder / "a.png").write_bytes(data)
            try:
                assert read_recipe(folder / "a.png") == expected
            except ValueError as error:
                assert "holds no fur-mesa settings" in str(error)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("--ratio abc", "ratio must be a finite number"),
        ("--ticks -1", "--ticks must be"),
        ("--preset lion", "Unknown preset 'lion'"),
        ("--inner-radius-x 0", "raise it above 0"),
        ("--out a.jpg", "must end in .png"),
        ("--out nowhere/a.png", "folder nowhere does not exist"),
        ("--out a.png --scale 1000", "lower --scale"),
        ("--out a.png --out a.csv --width 2000 --height 2000", "limits are 1 GiB"),
        ("--from missing.csv", "does not exist"),
    ],
)
def test_bad_input_exits_2_and_writes_nothing(folder, arguments, message):
    assert message in command("run", *arguments.split(), status=2)
    assert not any(folder.iterdir())


def test_a_file_is_replaced_only_on_request(folder):
    (folder / "a.npy").write_text("mine")
    assert "--overwrite" in command("run", "--out", "a.npy", status=2)
    assert (folder / "a.npy").read_text() == "mine"
    command("run", "--out", "a.npy", "--overwrite")
    assert np.load("a.npy").shape == (61, 61)


def test_help_version_and_warnings():
    assert all(
        name in command("--help") for name in ("app", "run", "sweep", "compare", "behaviorspace")
    )
    assert command("--version").startswith("fur-mesa, version ")
    assert (
        command("run", "--initial-density", 0.5).count("Warning: initial_density is in percent")
        == 1
    )
