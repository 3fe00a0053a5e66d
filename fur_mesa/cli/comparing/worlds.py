"""`compare` for one world file and a seed, or for two world files."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from fur_mesa.cli import options
from fur_mesa.cli.comparing.verdicts import Given, Verdict, from_seed, listed
from fur_mesa.model import FurModel
from fur_mesa.netlogo.comparison.findings import draw_difference
from fur_mesa.netlogo.comparison.worlds import compare_world
from fur_mesa.netlogo.text import bounds_of
from fur_mesa.netlogo.worlds.reader import WorldFile, read_world
from fur_mesa.parameters import TICKS, check
from fur_mesa.pictures.figures import save_figure
from fur_mesa.runs.running import finish


def check_worlds(given: Given, chosen: dict[str, Any]) -> Verdict:
    path, later = given["file"], given["later"]
    target = first = _read_world(path)
    if (later is None) == ("seed" not in chosen):
        raise ValueError("Give either --seed N, as run in NetLogo, or a second, later world.")
    if later:
        target = _read_world(later)
    keywords, world = options.overridden(first.keywords, chosen), target.state.neighborhood.world
    if (bounds := tuple(bounds_of(keywords))) != world.bounds:
        raise ValueError(f"The worlds' bounds differ: {bounds} and {world.bounds}.")
    model = first.model(**chosen) if later else FurModel(**keywords)
    if later and (ratio := target.keywords["ratio"]) != model.ratio:
        options.note(
            f"Stepping with ratio {model.ratio}. For the later file's, add --ratio {ratio}."
        )
    if target.state.ticks < model.ticks:
        raise ValueError("The second world is the earlier one: swap them.")

    start, ticks = model.ticks, check("the ticks to run", target.state.ticks - model.ticks, TICKS)
    ours = finish(model, ticks).snapshot()
    if later and not first.state.generator:
        ours = replace(ours, generator=None)
    if given["plot"]:
        save_figure(draw_difference(target.state.colors, ours.colors, world), given["plot"])
    click.echo(f"Ran from tick {start} to tick {model.ticks}, against {(later or path).name}.")
    between = (
        f"between the two exports NetLogo ran `repeat {ticks} [go]`, with no setup, no restart "
        f"and no slider moved, at {listed(model.settings())}."
    )
    return compare_world(target, ours), between if later else from_seed(model, ticks)


def _read_world(path: Path) -> WorldFile:
    file = read_world(path)
    for note in file.notes:
        options.note(f"Warning: {note}")
    if "tie" in file.keywords:
        options.note(f"{path.name} has the tie rule {file.keywords['tie']!r}, not NetLogo's.")
    return file
