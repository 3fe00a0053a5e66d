"""What Mesa's own page shows of a coat, of a model's own sliders and of its mistakes."""

import io

import numpy as np
from harness import wait_until
from helpers import grown
from PIL import Image
from playwright.sync_api import expect

from fur_mesa import FurModel, Parameter
from fur_mesa.app.mesa_page import Guarded, controls
from fur_mesa.rules import Rule


class Own(FurModel):
    noise = Parameter(7.0, 0, 5, step=0.1)
    fails = Parameter(False)

    def __init__(self, **kwargs):
        super().__init__(ratio=0.4, width=15, height=15, **kwargs)

    def step(self):
        self.ratio /= not self.fails
        super().step()


def test_each_parameter_gets_a_control_whose_value_reset_takes():
    rule = Rule(model_class=Own)
    found = dict(controls(rule, Guarded(rule.make).fur))
    assert (found["noise"].value, found["noise"].max, found["noise"].step) == (7, 7, 0.1)
    assert (found["ratio"].value, found["fails"]["type"]) == (0.4, "Checkbox")
    values = {name: one.get("value") for name, one in found.items()}
    model = Guarded(rule.make, **values | {"noise": 2})
    model.step()
    assert (model.error, model.fur.noise, model.fur.ticks) == ("", 2, 1)


def test_a_mistake_names_its_line_and_stops_the_run():
    model = Guarded(Rule(model_class=Own).make, fails=True)
    model.step()
    assert "test_mesa_page.py, line 24: ZeroDivisionError" in model.error
    assert not model.running


def test_a_tablet_shows_only_the_coat_and_a_refused_reset_loses_no_setting(browser, server):
    with browser.new_page(viewport={"width": 820, "height": 1100}) as page:
        page.set_default_timeout(120_000)
        page.goto(f"{server}mesa")
        page.get_by_role("button", name="Step").click()
        wanted = grown(1, seed=1).colors

        def is_drawn():
            shot = Image.open(io.BytesIO(page.locator("img.coat").screenshot())).convert("L")
            is_pure = np.isin(np.asarray(shot)[2:-2, 2:-2], (0, 255)).all()
            return is_pure and np.array_equal(np.asarray(shot.resize((61, 61), 0)) > 0, wanted)

        wait_until(is_drawn, 60)
        radii = [page.get_by_role("slider", name=f"inner_radius_{axis}") for axis in "xy"]
        for slider in radii:
            for value in range(4, 10):
                slider.press("ArrowRight")
                expect(slider).to_have_attribute("aria-valuenow", str(value))
        page.get_by_role("button", name="Reset").click()
        expect(page.get_by_text("The ring is empty")).to_be_visible(timeout=60_000)
        for slider in radii:
            expect(slider).to_have_attribute("aria-valuenow", "9")
