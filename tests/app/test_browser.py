"""The page in Chromium. Every test also fails on a JavaScript error, a traceback or a request
that is not to loopback."""

import base64
import io
import os
import sys
from urllib.parse import urlsplit

import numpy as np
import pandas as pd
import pytest
from harness import ROOT, chromium, find_chromium, serve, solara_run, wait_until
from helpers import DATA, SMALL, command, everything, grown
from PIL import Image
from playwright.sync_api import expect

from fur_mesa.netlogo import export_world, import_world
from fur_mesa.presets import PRESETS, SAFARI

pytestmark = pytest.mark.skipif(
    not (find_chromium() or os.environ.get("CI")), reason="install Chromium, or set CHROMIUM"
)
expect.set_options(timeout=30_000)


@pytest.fixture(scope="module")
def browser():
    with chromium() as browser:
        yield browser


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    log = tmp_path_factory.mktemp("server") / "log"
    with serve(solara_run(ROOT / "run.py"), log) as address:
        yield address, log


class Visitor:
    def __init__(self, page):
        self.page = page
        self.alert = page.get_by_role("alert")

    def press(self, name):
        self.page.get_by_role("button", name=name, exact=True).click()

    def slide(self, name, steps):
        slider = self.page.get_by_role("slider", name=name, exact=True)
        for _ in range(abs(steps)):
            slider.press("ArrowRight" if steps > 0 else "ArrowLeft")

    def type(self, name, text):
        self.page.get_by_label(name, exact=True).fill(str(text))

    def sees(self, text):
        expect(self.page.get_by_text(text).first).to_be_visible()

    def at(self, tick):
        expect(self.page.locator(".ticks")).to_have_text(f"ticks: {tick}")

    def ticks(self):
        return int(self.page.locator(".ticks").inner_text().split()[1])

    def stop(self):
        self.press("Stop")
        expect(self.page.get_by_role("button", name="Go", exact=True)).to_be_visible()
        return self.ticks()

    def image(self, alt="The coat"):
        source = self.page.get_by_alt_text(alt).get_attribute("src")
        return Image.open(io.BytesIO(base64.b64decode(source.split(",")[1])))

    def shows(self, model):
        """Wait until the screen shows the model's coat, in pure black and white."""

        def drawn():
            shot = Image.open(io.BytesIO(self.page.locator(".coat").screenshot())).convert("L")
            inside = np.asarray(shot)[2:-2, 2:-2]
            patches = np.asarray(shot.resize((model.width, model.height), Image.Resampling.NEAREST))
            square = abs(shot.width / model.width - shot.height / model.height) < 0.1
            return (
                square and np.isin(inside, (0, 255)).all() and ((patches > 0) == model.colors).all()
            )

        self.at(model.ticks)
        wait_until(drawn, 30)

    def download(self, name):
        with self.page.expect_download() as download:
            self.press(name)
        download.value.save_as(download.value.suggested_filename)
        return download.value.suggested_filename

    def upload(self, path):
        with self.page.expect_file_chooser() as chooser:
            self.press("Upload a world")
        chooser.value.set_files(path)


@pytest.fixture
def visit(browser, server):
    faults, contexts = [], []

    def visit(query="seed=1", size=(1366, 768), address=server[0]):
        context = browser.new_context(viewport={"width": size[0], "height": size[1]})
        contexts.append(context)
        context.on(
            "request",
            lambda r: urlsplit(r.url).hostname in (None, "127.0.0.1") or faults.append(r.url),
        )
        page = context.new_page()
        page.on("pageerror", faults.append)
        page.on("console", lambda line: line.type == "error" and faults.append(line.text))
        page.goto(f"{address}?{query}")
        visitor = Visitor(page)
        visitor.at(0)
        return visitor

    yield visit
    seen = list(faults)
    for context in contexts:
        context.close()
    assert seen == []
    assert "Traceback" not in server[1].read_text()


@pytest.mark.parametrize(("width", "height"), [(61, 61), (45, 22)])
def test_each_button_draws_the_models_pixels(visit, width, height):
    visitor = visit(f"seed=3&width={width}&height={height}")
    model = grown(0, seed=3, width=width, height=height)
    visitor.shows(model)
    for button, action in (("Step", model.step), ("Restart", model.restart)):
        visitor.press(button)
        action()
        visitor.shows(model)
    visitor.press("Go")
    wait_until(lambda: visitor.ticks() > 3)
    for _ in range(visitor.stop()):
        model.step()
    visitor.shows(model)
    visitor.type("seed", 8)
    visitor.press("Setup")
    visitor.shows(grown(0, seed=8, width=width, height=height))
    visitor.press("New seed")
    expect(visitor.page.get_by_label("seed", exact=True)).not_to_have_value("8")


def test_ratio_acts_during_go_and_the_readout_follows(visit):
    visitor = visit("seed=0")
    visitor.sees("noise")
    visitor.press("Go")
    visitor.sees("stable since tick 11")
    expect(visitor.page.locator(".kind")).to_have_text("maze")
    expect(visitor.page.locator(".wavelength")).to_have_text("9.2")
    visitor.sees("48.2% white")
    for line in visitor.page.locator(".plot polyline").all():
        assert len(line.get_attribute("points").split()) >= 12
    visitor.slide("ratio", -20)
    visitor.sees("100.0% white")
    assert visitor.stop() > 11
    assert np.asarray(visitor.image()).all()


def test_sliders_say_what_they_wait_for_and_an_empty_ring_is_a_message(visit):
    visitor = visit()
    waiting = visitor.page.locator(".when.waiting")
    expect(waiting).to_have_count(0)
    visitor.slide("initial-density", -2)
    visitor.slide("outer-radius-x", -3)
    expect(waiting).to_have_text(["waiting for Setup", "waiting for Setup or Restart"])
    visitor.sees("26 in the ring")
    assert (np.asarray(visitor.image("The inner ellipse and the ring")) == 2).sum() == 26
    visitor.press("Restart")
    expect(waiting).to_have_text(["waiting for Setup"])

    visitor.slide("outer-radius-y", -3)
    visitor.press("Setup")
    expect(visitor.alert).to_contain_text("The ring is empty")
    visitor.press("Step")
    model = grown(0, seed=1)
    model.initial_density = 48
    model.restart()
    model.step()
    visitor.shows(model)
    expect(visitor.alert).to_have_count(0)
    visitor.slide("outer-radius-y", 2)
    visitor.press("Setup")
    visitor.shows(grown(0, seed=1, initial_density=48, outer_radius_x=3, outer_radius_y=5))
    expect(waiting).to_have_count(0)


@pytest.mark.parametrize("name", ["tiger", "young-0.34"])
def test_a_preset_takes_one_click(visit, name):
    visitor = visit()
    visitor.press(name)
    visitor.sees("stable since")
    expected = grown(visitor.stop(), **PRESETS[name].sliders, seed=1)
    assert (np.asarray(visitor.image()) == expected.colors).all()
    assert (visitor.image().getpalette() == [36, 21, 13, 232, 134, 42]) == (name in SAFARI)
    expect(visitor.page.locator(".when.waiting")).to_have_count(0)
    visitor.page.get_by_label("Black and white").check()
    visitor.shows(expected)


def test_a_patch_shows_its_sum_and_the_coat_its_differences(visit):
    visitor, model = visit(), grown(0, seed=1, engine="agents")
    coat = visitor.page.locator(".coat")
    coat.click(position={"x": 25, "y": 5})
    (patch,) = model.grid[2, 60]
    a, i = (sum(p.color for p in s) for s in (patch.inner_neighbors, patch.ring_neighbors))
    terms = f"{a} activators \N{MINUS SIGN} 0.35 \xd7 {i} inhibitors"
    visitor.sees(f"Patch -28 30: {terms} = {a - 0.35 * i:.4g}.")
    marked = np.argwhere(np.asarray(visitor.image("The patch's neighbourhood")))
    assert {(x, 60 - row) for row, x in marked} == {
        p.pos for p in patch.inner_neighbors + patch.ring_neighbors
    }
    coat.press("ArrowDown")
    visitor.sees("Patch -28 29:")
    coat.press("Escape")
    visitor.page.get_by_label("Difference").check()
    visitor.sees("pale is close to a tie")
    model.step()
    assert ((np.asarray(visitor.image()) > 31) == model.colors).all()


def test_world_controls_and_the_address_grow_the_same_coat_elsewhere(visit):
    visitor = visit()
    visitor.type("width", 2000)
    visitor.press("Setup")
    expect(visitor.alert).to_contain_text("width must be a whole number from 1 to 1024")
    visitor.type("width", 1024)
    visitor.type("height", 1024)
    visitor.page.get_by_text("wrap-y").click()
    visitor.page.get_by_text("take the last new-color").click()
    visitor.page.get_by_role("option", name="keep the colour").click()
    visitor.press("Setup")
    visitor.sees("Array engine")
    visitor.page.wait_for_url("**width=1024**")
    expected = grown(1, width=1024, height=1024, wrap_y=False, tie="keep", seed=1).colors
    for each in (visitor, visit(urlsplit(visitor.page.url).query)):
        each.press("Step")
        each.at(1)
        assert (np.asarray(each.image()) == expected).all()


def test_downloads(visit, folder):
    visitor, model = visit(), grown(1, seed=1)
    visitor.press("Step")
    assert everything(import_world(visitor.download("World file"))) == everything(model)
    series = pd.read_csv(visitor.download("Time series"))
    pd.testing.assert_frame_equal(series, model.datacollector.get_model_vars_dataframe())
    command("run", "--from", visitor.download("Picture"), "--out", "a.npy")
    assert (np.load("a.npy") == model.colors).all()


def test_uploads_good_and_bad(visit, folder):
    visitor = visit()
    visitor.upload(DATA / "web-seed42-tick4.csv")
    visitor.at(4)
    visitor.press("Step")
    for text in ("", "<b>no world</b>", (DATA / "web-seed42-tick0.csv").read_text()[:50_000]):
        (folder / "bad.csv").write_text(text)
        visitor.upload(folder / "bad.csv")
        expect(visitor.alert).to_contain_text("cut short")
        visitor.press("Close")
        visitor.shows(grown(5, **SMALL, seed=42))
    export_world(large := grown(2, width=140, height=140, seed=2), "large.csv")  # over 16 MiB
    visitor.upload("large.csv")
    visitor.shows(large)


def test_values_off_the_sliders_notches_are_kept(visit):
    visitor = visit(f"seed=1&ratio={1 / 3}&inner-radius-x=2.9&outer-radius-x=12")
    visitor.press("Setup")
    visitor.press("Step")
    visitor.shows(grown(1, seed=1, ratio=1 / 3, inner_radius_x=2.9, outer_radius_x=12))


def test_typing_survives_the_frames_of_go(visit):
    visitor = visit()
    visitor.press("Go")
    visitor.page.get_by_label("seed", exact=True).press_sequentially("234", delay=200)
    assert len(visitor.page.get_by_label("seed", exact=True).input_value()) == 4


def test_a_bad_link_is_a_message_in_plain_text(visit):
    visitor = visit("ratio=<img src=x>")
    expect(visitor.alert).to_contain_text("ratio must be a finite number, not '<img src=x>'")
    visitor.press("Step")
    visitor.at(1)


def test_fifty_quick_go_stop_cycles_at_top_speed(visit):
    visitor = visit()
    speed = visitor.page.get_by_label("speed")
    expect(speed).to_have_value("30")
    speed.select_option(label="top speed")
    for cycle in range(50):
        visitor.page.locator("button.primary").click()
        if cycle % 5 == 0:
            visitor.slide("ratio", 1)
            visitor.slide("inner-radius-x", 1 if cycle % 10 else -1)
            visitor.press("Setup")
        visitor.page.locator("button.primary").click()
    visitor.press("Setup")
    visitor.at(0)
    visitor.press("Step")
    visitor.shows(grown(1, seed=1, ratio=0.45))


def test_two_visitors_share_nothing(visit):
    first, second = visit(), visit()
    first.press("zebra")
    first.sees("stable since")
    second.press("Step")
    second.shows(grown(1, seed=1))


@pytest.mark.parametrize("size", [(1366, 768), (390, 844)])
def test_coat_and_buttons_are_on_the_first_screen(visit, size):
    visitor = visit(size=size)
    page = visitor.page
    for part in (page.locator(".coat"), *page.locator(".stage button").all()):
        expect(part).to_be_in_viewport(ratio=1)
    assert page.locator(".coat").bounding_box()["width"] > 0.75 * min(size)
    assert page.evaluate("document.documentElement.scrollWidth") <= size[0]
    page.get_by_role("button", name="Restart").press("Tab")
    page.keyboard.press("Enter")
    visitor.at(1)
    visitor.sees("How it works")


def test_a_closed_tab_frees_its_model(visit, tmp_path):
    (tmp_path / "watched.py").write_text(f"""
import pathlib, weakref
from fur_mesa.app.page import Layout
from fur_mesa.app.page import Page
from fur_mesa.app.page import Session

def start(session, model, start=Session._start):
    weakref.finalize(model, pathlib.Path({str(tmp_path / "freed")!r}).touch)
    start(session, model)

Session._start = start
""")
    with serve(solara_run(tmp_path / "watched.py"), tmp_path / "log") as address:
        visitor = visit(address=address)
        visitor.press("Go")
        wait_until(lambda: visitor.ticks() > 3)
        assert not (tmp_path / "freed").exists()
        visitor.page.close(run_before_unload=True)
        wait_until((tmp_path / "freed").exists, 60)
    assert "Traceback" not in (tmp_path / "log").read_text()


def test_the_app_command_serves_the_page_from_anywhere(visit, folder):
    with serve([sys.executable, "-m", "fur_mesa", "app"], folder / "log") as address:
        visitor = visit(address=address)
        visitor.shows(grown(0, seed=1))
        port = urlsplit(address).port
        assert "another --port" in command("app", "--host=127.0.0.1", f"--port={port}", status=2)
        visitor.page.close()
