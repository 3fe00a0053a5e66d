"""Downloads, uploads and fitting a picture, in Chromium."""

import shutil

import numpy as np
import pandas as pd
from browsing import striped_photo
from harness import wait_until
from helpers import DATA, SMALL, command, everything, grown
from PIL import Image
from playwright.sync_api import expect

from fur_mesa.netlogo import export_world, import_world
from fur_mesa.netlogo.commands import netlogo_commands


def test_downloads(visit, folder):
    visitor, model = visit(), grown(1, seed=1)
    visitor.press("Step")
    assert everything(import_world(visitor.download("World file"))) == everything(model)
    series = pd.read_csv(visitor.download("Time series"))
    pd.testing.assert_frame_equal(series, model.datacollector.get_model_vars_dataframe())
    command("run", "--from", visitor.download("Picture"), "--out", "a.npy")
    assert (np.load("a.npy") == model.colors).all()
    visitor.open("Measures")
    visitor.press("Difference")
    saved = Image.open(visitor.download("Picture")).resize((61, 61), Image.Resampling.NEAREST)
    assert np.array_equal(saved.convert("RGB"), visitor.image().convert("RGB"))


def test_the_pages_own_picture_grows_again_whatever_its_name(visit, folder):
    first, second = visit("preset=jaguar&seed=5&width=90&height=70&tick=200"), visit()
    shutil.move(first.download("Picture"), "world.csv")
    second.upload("world.csv")
    second.at(200)
    assert np.array_equal(second.image().convert("RGB"), first.image().convert("RGB"))


def test_a_world_exported_before_the_last_stage_says_what_is_lost(visit, folder):
    visitor = visit("seed=1&width=20&height=20&stages=inner=1 outer=4")
    visitor.download("World file")
    expect(visitor.alert).to_contain_text("this run is in stage 1 of 2")


def test_uploads_good_and_bad(visit, folder):
    visitor = visit()
    visitor.upload(DATA / "web-seed42-tick4.csv")
    visitor.at(4)
    visitor.press("Step")
    for text, cause in {
        "": "is empty",
        "<html>no world</html>": "is a web page",
        (DATA / "web-seed42-tick0.csv").read_text()[:50_000]: "cut short",
    }.items():
        (folder / "bad.csv").write_text(text)
        visitor.upload(folder / "bad.csv")
        expect(visitor.alert).to_contain_text(cause)
        visitor.press("Close")
        visitor.shows(grown(5, **SMALL, seed=42))
    export_world(large := grown(2, width=140, height=140, seed=2), "large.csv")  # over 16 MiB
    visitor.upload("large.csv")
    visitor.shows(large)


def test_a_dropped_picture_is_cropped_and_its_coat_grown(visit, folder):
    visitor = visit()
    visitor.drop(striped_photo(folder / "coat.avif"))
    preview = visitor.page.get_by_alt_text("Your picture")
    expect(preview).to_be_visible()
    visitor.drag(preview, (0.05, 0.1), (0.45, 0.9))
    expect(visitor.alert).to_contain_text("pattern", timeout=90_000)
    visitor.drag(preview, (0.95, 0.9), (0.55, 0.1))
    expect(visitor.page.get_by_role("progressbar")).to_be_visible()
    expect(visitor.page.locator(".summary")).to_contain_text("Stripes", timeout=90_000)
    visitor.sees("since tick")

    def stripes_stand_upright():
        coat = np.asarray(visitor.image("The fitted coat").convert("L"), float)
        return np.abs(np.diff(coat, axis=1)).mean() > 2 * np.abs(np.diff(coat, axis=0)).mean()

    wait_until(stripes_stand_upright, 10)
    visitor.press("maze")
    expect(visitor.page.locator(".summary")).to_contain_text("Maze", timeout=90_000)


def test_a_painted_leopard_is_saved_as_a_picture_and_goes_on(visit, folder):
    first, second = visit("preset=adult-leopard&seed=1&tick=20"), visit()
    before = first.image().tobytes()
    first.press("Paint")
    first.drag(first.coat, (0.5, 0.5))
    wait_until(lambda: first.image().tobytes() != before, 30)
    second.upload(picture := folder / first.download("Picture"))
    assert picture.stat().st_size < 300_000
    for tick, button in ((20, "Step"), (21, "Restart"), (0, "Step")):
        first.at(tick)
        second.at(tick)
        assert np.array_equal(second.image().convert("RGB"), first.image().convert("RGB"))
        first.press(button)
        second.press(button)


def test_commands_for_netlogo_or_else_the_world_file(visit, folder):
    visitor = visit("seed=1&tick=3")
    visitor.open("Share")
    visitor.sees("works on this machine only")
    visitor.press("NetLogo commands")
    expect(visitor.box("Commands")).to_have_value(netlogo_commands(grown(3, seed=1)))
    visitor.press("Restart")
    expect(visitor.box("Commands")).to_have_count(0)
    visitor.press("NetLogo commands")
    expect(visitor.alert).to_contain_text("No commands repeat this run")
    assert import_world(visitor.download("Download the world file")).ticks == 0
