"""`compare` for a picture and a seed."""

from contextlib import suppress
from pathlib import Path
from typing import Any

import click

from fur_mesa import presets
from fur_mesa.cli import options
from fur_mesa.cli.comparing.verdicts import Given, Verdict, from_seed
from fur_mesa.model import FurModel
from fur_mesa.netlogo.comparison.findings import Finding, colors_difference, draw_difference
from fur_mesa.netlogo.comparison.views import nearest_tick, read_view, size_shown
from fur_mesa.parameters import DEFAULTS, TICKS, check
from fur_mesa.pictures.figures import save_figure
from fur_mesa.pictures.recipe import read_recipe
from fur_mesa.support.world import Colors


def check_view(given: Given, chosen: dict[str, Any]) -> Verdict:
    path, recipe = given["file"], None
    with suppress(ValueError):  # only a picture of our own says how it grew
        recipe = read_recipe(path)
    keywords, ticks = (recipe.keywords, recipe.ticks) if recipe else ({}, None)
    if given["model"]:
        keywords = keywords | options.model_file(given["model"]).keywords
    if given["preset"]:
        chosen = presets.find(given["preset"]).sliders | chosen
    keywords = options.overridden(keywords, chosen)
    if "seed" not in keywords:
        raise ValueError(f"{path.name} is a picture: give --seed N, as run in NetLogo.")
    if given["ticks"] is not None:
        ticks = check("--ticks", given["ticks"], TICKS)

    readings = _read_view(path, keywords, recipe.coat if recipe else presets.BLACK_AND_WHITE)
    height, width = readings[0].shape
    model = FurModel(**{"width": width, "height": height} | keywords)
    tick, theirs, ours = nearest_tick(readings, model, ticks)
    if given["plot"]:
        save_figure(draw_difference(theirs, ours, model.world), given["plot"])
    against = f"{path.name} ({width} x {height} patches)"
    nearest = f" The nearest is tick {tick}." if ticks is None else ""
    click.echo(f"Ran from tick 0 to tick {model.ticks}, against {against}.{nearest}")
    finding = Finding("colours", colors_difference(model.world, theirs, ours))
    return [finding], from_seed(model, tick)


def _read_view(path: Path, keywords: dict[str, Any], coat: presets.Coat) -> list[Colors]:
    """At the size that was given. With none, at Fur's own, or else at the size that it shows."""
    expected = (DEFAULTS | keywords)["width"], (DEFAULTS | keywords)["height"]
    if readings := read_view(path, *expected, coat):
        return readings
    shown = size_shown(path, *expected)
    allowed = keywords.get("width", shown[0]), keywords.get("height", shown[1])
    if shown == allowed and (readings := read_view(path, *shown, coat)):
        return readings
    raise ValueError(
        "{} seems to show {} x {} patches, and not {} x {}. ".format(path.name, *shown, *expected)
        + "Give the world's size with --width and --height, or --model."
    )
