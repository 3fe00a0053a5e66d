"""The page's buttons, sliders, presets and links, in Chromium."""

from urllib.parse import urlsplit

import numpy as np
import pytest
from harness import wait_until
from helpers import grown
from PIL import ImageColor
from playwright.sync_api import expect

from fur_mesa import FurModel
from fur_mesa.patterns import predict
from fur_mesa.presets import PRESETS


def test_each_button_draws_the_models_pixels(visit):
    width, height = 45, 22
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
    visitor.open("World")
    visitor.box("seed").fill("8")  # the click on Setup ends the typing
    visitor.press("Setup")
    visitor.shows(grown(0, seed=8, width=width, height=height))
    visitor.press("New seed")
    expect(visitor.box("seed")).not_to_have_value("8")


def test_ratio_acts_during_go_and_the_measures_follow(visit):
    visitor = visit("seed=0")
    visitor.open("Measures")
    visitor.sees("no pattern")
    visitor.press("Go")
    visitor.sees("stable since tick 11")
    expect(visitor.page.locator(".kind")).to_have_text("a maze")
    visitor.sees(f"{grown(11, seed=0).describe().wavelength:.1f} patches")
    visitor.sees("48.2% have pigment")
    for line in visitor.page.locator(".plot polyline").all():
        assert len(line.get_attribute("points").split()) >= 12
    visitor.open("Sliders")
    visitor.slide("ratio", -20)
    visitor.has(np.ones((61, 61)))
    assert visitor.stop() > 11


def test_sliders_say_what_they_wait_for_and_an_empty_ring_is_a_message(visit):
    visitor = visit()
    waiting = visitor.page.locator(".field.waiting")
    visitor.slide("initial-density", -2)
    visitor.sees("waits for Setup or Restart")
    visitor.slide("outer-radius-x", -3)
    visitor.sees("26 in the ring")
    assert (np.asarray(visitor.image("The inner ellipse and the ring")) == 2).sum() == 26
    expect(waiting).to_have_count(2)
    visitor.press("Restart")
    expect(waiting).to_have_count(1)

    visitor.slide("outer-radius-y", -3)
    visitor.sees("These radii make no ring")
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


def test_every_value_can_be_typed_and_a_bad_one_is_refused(visit):
    visitor = visit(f"seed=1&ratio={1 / 3}&outer-radius-y=6.5")
    typed = {"inner-radius-x": "2,9", "inner-radius-y": 2.4, "outer-radius-x": 12}
    for name, text in (typed | {"initial-density": "42.5%"}).items():
        visitor.type(f"{name} value", text)
    expect(visitor.slider("outer-radius-x")).to_have_attribute("aria-valuenow", "12")
    for text, refusal in (("<b>", "not '<b>'"), (51, "50 at most")):
        visitor.type("inner-radius-y value", text)
        expect(visitor.alert).to_contain_text(refusal)
        expect(visitor.box("inner-radius-y value")).to_have_value("2.4")
    visitor.press("Setup")
    visitor.press("Step")
    radii = {"inner_radius_x": 2.9, "inner_radius_y": 2.4, "outer_radius_x": 12}
    visitor.shows(grown(1, seed=1, ratio=1 / 3, initial_density=42.5, outer_radius_y=6.5, **radii))


def test_the_prediction_and_the_balance_follow_the_sliders(visit):
    visitor = visit()
    prediction = visitor.page.locator(".prediction")
    expect(prediction).to_contain_text("a maze")
    expect(prediction).to_contain_text(f"about {predict().wavelength:.0f} patches")
    visitor.type("ratio value", 0.1)
    expect(prediction).to_contain_text("pigment everywhere")
    for name, value in (("inner-radius-x", 2), ("inner-radius-y", 5), ("ratio", 0.35)):
        visitor.type(f"{name} value", value)
    expect(prediction).to_contain_text("vertical stripes")
    balance = predict(inner_radius_x=2, inner_radius_y=5).balance
    mark = visitor.page.get_by_text(f"balance {balance:.2f}").bounding_box()
    track = visitor.page.locator(".ratio .v-slider").bounding_box()
    assert (mark["x"] - track["x"]) / track["width"] == pytest.approx(balance / 2, abs=0.005)


def test_a_preset_takes_one_click_and_its_caption_goes_with_its_sliders(visit):
    visitor, tiger = visit(), PRESETS["tiger"]
    visitor.open("Safari")
    visitor.press("tiger")
    visitor.sees("stable since")
    visitor.sees(tiger.note)
    expected = grown(visitor.stop(), **tiger.sliders, seed=1)
    visitor.has(expected.colors)
    assert visitor.image().getpalette() == [36, 21, 13, 232, 134, 42]
    key = visitor.page.locator(".foot .key")
    expect(key).to_have_text(["pigment", "no pigment"])
    assert tiger.coat[1] in key.first.get_attribute("style")
    visitor.open("Measures")
    visitor.press("Black and white")
    visitor.shows(expected)

    visitor.open("Sliders")
    visitor.slide("inner-radius-y", -1)
    visitor.press("Setup")
    visitor.open("Safari")
    visitor.sees("Pick an animal")
    visitor.page.get_by_text("textbook exercises").click()
    visitor.press("vertical stripes exercise d")
    visitor.sees("stable since")
    visitor.shows(grown(visitor.stop(), **PRESETS["textbook-d"].sliders, seed=1))


def test_a_staged_preset_shows_its_stage_and_its_third_colour(visit):
    visitor = visit()
    visitor.open("Safari")
    leaders = visitor.page.locator(".animal button").all_inner_texts()[:3]
    assert [*map(str.strip, leaders)] == ["adult leopard", "jaguar", "reticulated giraffe"]
    visitor.page.get_by_label("speed").select_option(label="top speed")
    visitor.press("jaguar")
    visitor.sees("stable since")
    model = FurModel.from_preset("jaguar", seed=1, engine="array")
    for _ in range(visitor.stop()):
        model.step()
    visitor.sees(f"stage {model.stage} of {model.stage}")
    visitor.has(model.shades)
    assert tuple(visitor.image().getpalette()[6:]) == ImageColor.getrgb(model.palette[2])
    visitor.page.wait_for_url("**tick=*")
    visit(urlsplit(visitor.page.url).query).has(model.shades)

    visitor.open("Sliders")
    expect(visitor.box("ratio value")).to_have_value(str(model.ratio))
    visitor.press("Stage 1")
    expect(visitor.box("ratio value")).to_have_value(str(model.settings()["ratio"]))
    visitor.press("Restart")
    visitor.sees("stage 1 of")


def test_world_controls_and_the_link_give_the_same_coat_elsewhere(visit):
    visitor = visit()
    visitor.open("World")
    visitor.type("width", 2000)
    expect(visitor.alert).to_contain_text("width must be a whole number from 1 to 1024")
    visitor.type("later stages", "inner=7 outer=2")
    expect(visitor.page.get_by_text("Your changes wait for Setup")).to_be_visible()
    visitor.press("Setup")
    expect(visitor.alert).to_contain_text("Stage 2")
    stages = "inner=1 outer=4 ratio=0.1 after=1"
    for name, text in (("width", 1024), ("height", 1024), ("later stages", stages)):
        visitor.type(name, text)
    visitor.page.get_by_label("Join the top and bottom").uncheck()
    visitor.page.get_by_label("tie, a patch").select_option(label="keeps its present colour")
    for button in ("Setup", "Step", "Step"):
        visitor.press(button)
    visitor.sees("without agents")
    visitor.open("Share")
    visitor.sees("opens on the coat that you see now")
    link = visitor.box("link").input_value()
    visitor.page.wait_for_url(link)
    world = {"width": 1024, "height": 1024, "wrap_y": False}
    expected = grown(2, **world, tie="keep", seed=1, stages=stages)
    for each in (visitor, visit(urlsplit(link).query)):
        each.at(2)
        each.has(expected.colors)
    visitor.press("Restart")
    visitor.sees("starts again from your last Setup")


def test_typing_survives_the_frames_of_go(visit):
    visitor = visit("seed=1&stages=ratio=0.4 after=20")  # the new stage redraws the sliders
    visitor.press("Go")
    visitor.box("initial-density value").click()
    visitor.page.keyboard.type("23.25", delay=300)
    visitor.sees("stage 2 of 2")
    assert visitor.box("initial-density value").input_value() == "23.25"


def test_a_value_lands_in_the_stage_where_its_typing_began(visit):
    visitor = visit("seed=1&stages=ratio=0.4 after=2")
    visitor.box("ratio value").fill("30%")
    for _ in range(2):
        visitor.page.get_by_role("button", name="Step").dispatch_event("click")  # keeps the focus
    visitor.sees("stage 2 of 2")
    visitor.page.keyboard.press("Enter")
    expect(visitor.page.get_by_role("button", name="Stage 1", pressed=True)).to_be_visible()
    expect(visitor.box("ratio value")).to_have_value("0.3")
    visitor.open("World")
    expect(visitor.box("later stages")).to_have_value("inner=3 outer=6 ratio=0.4 after=2")
    visitor.type("later stages", "iner=1 ratio=0,09")
    expect(visitor.alert).to_contain_text("Did you mean 'inner'?")
    visitor.press("Step")
    visitor.at(3)
    expect(visitor.box("later stages")).to_have_value("iner=1 ratio=0,09")


def test_a_bad_link_is_a_message_in_plain_text(visit):
    visitor = visit("ratio=<img src=x>")
    expect(visitor.alert).to_contain_text("ratio must be a finite number, not '<img src=x>'")
    visitor.press("Step")
    visitor.at(1)


def test_thirty_quick_go_stop_cycles_at_top_speed(visit):
    visitor = visit("seed=1&width=30&height=30")
    speed = visitor.page.get_by_label("speed")
    expect(speed).to_have_value("30")
    speed.select_option(label="top speed")
    for cycle in range(30):
        visitor.page.locator("button.primary").click()
        if cycle % 5 == 0:
            visitor.slide("ratio", 1)
            visitor.slide("inner-radius-x", 1 if cycle % 10 else -1)
            visitor.press("Setup")
        visitor.page.locator("button.primary").click()
    visitor.press("Setup")
    visitor.at(0)
    visitor.press("Step")
    visitor.shows(grown(1, seed=1, ratio=0.41, width=30, height=30))


def test_two_visitors_share_nothing(visit):
    first, second = visit("preset=zebra&seed=1"), visit()
    first.press("Go")
    first.sees("stable since")
    second.press("Step")
    second.shows(grown(1, seed=1))
