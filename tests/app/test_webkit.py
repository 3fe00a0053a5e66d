"""The page's main jobs in WebKitGTK, which has Safari's engine. Selenium drives it, under Xvfb."""

import os
import shutil
import subprocess
from pathlib import Path
from urllib.parse import urlsplit

import numpy as np
import pytest
from browsing import opened, striped_photo
from helpers import grown
from selenium import webdriver
from selenium.common import StaleElementReferenceException
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.support.wait import WebDriverWait

from fur_mesa.netlogo import export_world


@pytest.fixture
def webkit(tmp_path, monkeypatch):
    browser = next(Path("/usr/lib").glob("*/webkit2gtk-*/MiniBrowser"), None)
    driver = shutil.which("WebKitWebDriver")
    if not ((browser and driver and shutil.which("Xvfb")) or os.environ.get("CI")):
        pytest.skip("install Debian's webkit2gtk-driver and xvfb")
    monkeypatch.setenv("SE_OFFLINE", "true")
    options = webdriver.WebKitGTKOptions()
    options.binary_location = str(browser)
    options.add_argument("--automation")
    screen = ["Xvfb", "-displayfd", "1", "-screen", "0", "1400x1000x24", "-nolisten", "tcp"]
    with subprocess.Popen(screen, stdout=subprocess.PIPE, text=True) as xvfb:
        try:
            own = {"DISPLAY": f":{int(xvfb.stdout.readline())}", "HOME": str(tmp_path)}
            own["WEBKIT_DISABLE_COMPOSITING_MODE"] = "1"  # there is no graphics card
            service = webdriver.WebKitGTKService(driver, env=os.environ | own)
            with webdriver.WebKitGTK(options, service) as session:
                session.set_window_size(1366, 900)
                yield Visitor(session)
        finally:
            xvfb.terminate()


class Visitor:
    def __init__(self, session):
        self.session, self.run = session, session.execute_script

    def until(self, condition):
        wait = WebDriverWait(self.session, 120, 0.1, [StaleElementReferenceException])
        return wait.until(lambda _: condition())

    def find(self, selector):
        return self.until(lambda: self.session.find_element("css selector", selector))

    def button(self, name):
        path = f"//button[normalize-space() = '{name}' and not(@disabled)]"
        return self.until(lambda: self.session.find_element("xpath", path))

    def press(self, name):
        self.until(lambda: self.button(name).click() is None)

    def ticks(self):
        return int(self.find(".ticks").text.split()[1])

    def image(self):
        return np.asarray(opened(self.find("img[alt='The coat']").get_attribute("src")))

    def shows(self, model):
        self.until(
            lambda: self.ticks() == model.ticks and np.array_equal(self.image(), model.colors)
        )

    def has_selected_nothing(self):
        return self.run("return getSelection().type") != "Range"


def test_the_page_does_its_main_jobs(webkit, server, folder):
    webkit.session.get(f"{server}?seed=1")
    webkit.shows(grown(0, seed=1))
    webkit.run(
        "faults = []; onerror = onunhandledrejection = (e) => faults.push(`${e.reason ?? e}`)"
    )

    # A click selects a box's number, so that typing replaces it.
    box = webkit.find("[aria-label='inner-radius-x value']")
    ActionChains(webkit.session).click(box).send_keys("2", Keys.ENTER).perform()
    assert box.get_property("value") == "2"
    webkit.press("Setup")
    webkit.press("Step")
    webkit.shows(grown(1, seed=1, inner_radius_x=2))
    webkit.press("Go")
    webkit.until(lambda: webkit.ticks() > 5)
    webkit.press("Stop")
    webkit.button("Go")
    webkit.shows(model := grown(webkit.ticks(), seed=1, inner_radius_x=2))

    # Neither a double click nor a stroke past the edge selects the coat.
    coat = webkit.find(".coat")
    ActionChains(webkit.session).double_click(coat).perform()
    assert webkit.has_selected_nothing()
    webkit.press("Paint")
    webkit.find(".coat.brushing")
    stroke = ActionChains(webkit.session).click_and_hold(coat)
    stroke.move_by_offset(coat.size["width"] // 2 + 60, 0).release().perform()
    webkit.until(lambda: webkit.image()[30, 30:].all())
    assert webkit.has_selected_nothing()
    webkit.press("Undo")
    webkit.shows(model)

    export_world(model := grown(2, width=30, height=20, seed=2), "world.csv")
    webkit.find("input[type=file]").send_keys(str(folder / "world.csv"))
    webkit.shows(model)
    webkit.find("input[type=file]").send_keys(str(striped_photo(folder / "coat.jpg")))
    webkit.until(lambda: "Stripes" in webkit.find(".summary").text)
    asked = webkit.run("return performance.getEntriesByType('resource').map((r) => r.name)")
    assert {urlsplit(address).hostname for address in asked} == {"127.0.0.1"}
    assert webkit.run("return faults") == []

    # The browser has kept a copy, and an animal is drawn and turned.
    webkit.session.get(f"{server}?body=cat&size=5000&seed=1&tick=2")
    webkit.until(lambda: webkit.ticks() == 2)
    before = webkit.image()
    ActionChains(webkit.session).drag_and_drop_by_offset(webkit.find(".coat"), 150, 0).perform()
    webkit.until(lambda: not np.array_equal(webkit.image(), before))
    webkit.press("Share")
    assert "body=cat" in webkit.find("[aria-label=link]").get_property("value")
    webkit.find(".copies button")

    # An iPad tells of a closed tab by `pagehide` alone. The server must hear of it.
    told = webkit.run("""
        const told = [];
        navigator.sendBeacon = (address) => told.push(address);
        dispatchEvent(new PageTransitionEvent("pagehide"));
        return told;""")
    assert len(told) == 1 and "/close/" in told[0]
    assert "Traceback" not in server.log.read_text()
