"""Mesa's own page, and our page inside other people's."""

import re
import shutil
from pathlib import Path

import pytest
from browsing import Visitor
from harness import ROOT, serve, solara_run
from helpers import grown
from playwright.sync_api import expect

import fur_mesa


def steps(page):
    return page.get_by_text(re.compile(r"^(Step|Time): \d"))


def step_and_reset_alone(browser, address):
    """Two visitors of a SolaraViz, of whom the first is returned."""
    first, second = pages = [browser.new_page(), browser.new_page()]
    for page in pages:
        page.set_default_timeout(120_000)
        page.goto(address)
        page.get_by_role("button", name="Step").click()
        expect(steps(page)).to_have_text(re.compile(r": 1(\.0)?$"))
        expect(page.locator("img.widget-image")).to_have_count(2)  # the grid and the plot
    second.close()
    first.get_by_role("button", name="Reset").click()
    expect(steps(first)).to_have_text(re.compile(r": 0"))
    return first


def test_mesas_page_is_linked_and_gives_each_visitor_a_model(visit, browser, server):
    link = visit().page.get_by_role("link", name="Mesa's own page").evaluate("link => link.href")
    assert link == f"{server}mesa"
    with step_and_reset_alone(browser, link) as page:
        expect(page.get_by_role("slider", name="ratio")).to_have_attribute("aria-valuenow", "0.35")
        page.get_by_label("seed").fill("many")
        page.get_by_label("seed").press("Enter")
        page.get_by_role("button", name="Reset").click()
        expect(page.get_by_text("seed must be a whole number")).to_be_visible()
        assert "Traceback" not in page.inner_text("body")
        expect(page.get_by_label("seed")).to_have_value("many")


def test_copies_of_the_stock_pages_run_by_themselves(browser, folder):
    Path("mine").mkdir()
    shutil.copy(Path(fur_mesa.__file__).parent / "app/mesa_page.py", "mine/first.py")
    shutil.copy(ROOT / "examples/stock_page.py", "mine/second.py")
    with serve([*solara_run("mine"), "--production"], folder / "log", fork=True) as address:
        for page in ("", "second"):
            step_and_reset_alone(browser, address + page).close()


def test_inside_a_users_app_the_title_and_the_address_are_left_alone(visit, folder):
    Path("mine.py").write_text("""
import solara
from fur_mesa.app import page as fur

@solara.component
def Page():
    solara.Title("Lesson 4")
    fur.Page()
""")
    with serve(solara_run("mine.py"), folder / "log", fork=True) as address:
        visitor = visit("lesson=4&width=many", address=address)
        visitor.press("Step")
        visitor.at(1)
        visitor.kept()
        expect(visitor.alert).to_have_count(0)
        assert visitor.page.url == f"{address}?lesson=4&width=many"
        assert visitor.page.title() == "Lesson 4"
        visitor.page.close()


def test_a_script_that_only_imports_the_page_serves_links(visit, folder):
    Path("old.py").write_text("from fur_mesa.app.page import Layout, Page")
    with serve(solara_run("old.py"), folder / "log", fork=True) as address:
        visitor = visit("seed=1&tick=2", address=address)
        visitor.shows(grown(2, seed=1))
        visitor.page.close()


@pytest.mark.parametrize(
    "sandbox", ["", 'sandbox="allow-scripts allow-same-origin"', 'sandbox="allow-scripts"']
)
def test_in_another_sites_frame_it_works_or_says_why_not(browser, server, folder, sandbox):
    frame = f'<iframe src="{server}?seed=1" width="1100" height="650" {sandbox}></iframe>'
    (folder / "course.html").write_text(frame)
    with browser.new_page() as page:
        # As browsers do that block other sites' cookies.
        page.add_init_script("""for (const name of ["localStorage", "sessionStorage"])
            Object.defineProperty(window, name, {
                configurable: true, get() { throw new DOMException("denied", "SecurityError"); },
            })""")
        page.goto((folder / "course.html").as_uri())
        visitor = Visitor(page.frames[1])
        if sandbox == 'sandbox="allow-scripts"':
            visitor.sees("does not let the page run here")
            expect(visitor.alert.get_by_role("link")).to_have_attribute("href", f"{server}?seed=1")
            return
        visitor.press("Step")
        visitor.at(1)
        visitor.sees("can't keep a copy")
        visitor.page.evaluate("solara.debug.dropConnection()")
        visitor.press("Step")
        visitor.has(grown(2, seed=1).colors)
