"""The page on a laptop, on a phone and in JupyterLab."""

import json
import sys

import pytest
from browsing import PHONE, Visitor
from harness import free_port, started
from helpers import grown
from playwright.sync_api import expect

TABS = ("Safari", "Photo", "Measures", "World", "Share", "Sliders")


@pytest.mark.parametrize("size", [(1366, 650), (800, 1100), (390, 760), (320, 640)])
def test_the_coat_and_its_buttons_are_on_the_first_screen(visit, size):
    visitor = visit(size=size)
    page = visitor.page
    for part in (visitor.coat, *page.locator(".stage button").all()):
        expect(part).to_be_in_viewport(ratio=0.99)
    assert visitor.coat.bounding_box()["width"] > 0.5 * min(size)
    assert page.locator(".ratio .v-slider").bounding_box()["width"] > 200  # a pixel for each notch
    page.get_by_role("button", name="Restart").press("Tab")
    page.keyboard.press("Enter")
    visitor.at(1)
    for tab in TABS:
        visitor.open(tab)
        assert page.locator(".fur").evaluate("page => page.scrollWidth") <= size[0]
    visitor.press("How it works")
    visitor.sees("Each square is a patch of skin")


def test_on_a_phone_the_coat_stays_in_view_while_a_slider_is_moved(visit):
    visitor = visit(**PHONE)
    for name in ("initial-density", "outer-radius-y", "ratio"):
        track = visitor.page.locator(".v-slider", has=visitor.slider(name))
        track.tap()  # which also checks that nothing covers it
        visitor.slide(name, 1)
        expect(track).to_be_in_viewport()
        expect(visitor.coat).to_be_in_viewport(ratio=0.99)


def test_the_page_works_in_a_jupyterlab_cell(browser, folder):
    source = "from fur_mesa.app.page import Page\n\nPage()"
    cell = {"cell_type": "code", "source": source, "metadata": {}, "outputs": []}
    notebook = {"nbformat": 4, "nbformat_minor": 4, "cells": [cell | {"execution_count": None}]}
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
    (folder / "fur.ipynb").write_text(json.dumps(notebook | {"metadata": kernel}))
    port = free_port()
    lab = [sys.executable, "-m", "jupyterlab", "--no-browser", "--allow-root", "--ip=127.0.0.1"]
    lab += [f"--port={port}", "--IdentityProvider.token=fur", "--LabApp.news_url=None"]
    lab += ["--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate"]
    lab += ["--LabApp.extension_manager=readonly"]
    own = {f"JUPYTER_{name}_DIR": str(folder / name) for name in ("CONFIG", "DATA", "RUNTIME")}
    with (
        started(lab, port, folder / "log", IPYTHONDIR=str(folder), **own),
        browser.new_context(viewport={"width": 1366, "height": 768}) as context,
    ):
        page = context.new_page()
        page.set_default_timeout(120_000)
        page.goto(f"http://127.0.0.1:{port}/lab/tree/fur.ipynb?token=fur")
        page.get_by_text("| Idle").wait_for()
        page.locator(".jp-Cell .cm-content").click()
        page.keyboard.press("Control+Enter")
        visitor = Visitor(page)
        visitor.coat.wait_for()
        address, title = page.url, page.title()
        visitor.open("World")
        visitor.type("seed", 1)
        visitor.press("Setup")
        visitor.open("Sliders")
        visitor.slide("ratio", 1)
        visitor.press("Go")
        visitor.sees("stable since")
        visitor.has(grown(visitor.stop(), seed=1, ratio=0.36).colors)
        cell, coat = page.locator(".jp-Cell").first.bounding_box(), visitor.coat.bounding_box()
        assert coat["width"] > 300
        assert coat["x"] + coat["width"] <= cell["x"] + cell["width"]
        assert visitor.download("Picture").endswith(".png")
        assert (page.url, page.title()) == (address, title)
        assert "ratio" not in address
