"""What `fur-mesa compare` does with each kind of file."""

from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from fur_mesa import presets
from fur_mesa.cli import options
from fur_mesa.model import FurModel
from fur_mesa.netlogo.behaviorspace.experiment import Experiment, find_experiment, read_experiment
from fur_mesa.netlogo.behaviorspace.table_reader import Table, named_experiment, read_table
from fur_mesa.netlogo.comparison.findings import Finding, colors_difference, draw_difference
from fur_mesa.netlogo.comparison.tables import compare_table
from fur_mesa.netlogo.comparison.views import nearest_tick, read_view, size_shown
from fur_mesa.netlogo.comparison.worlds import compare_world
from fur_mesa.netlogo.model_file import ModelFile, read_setup_file
from fur_mesa.netlogo.text import bounds_of, spell
from fur_mesa.netlogo.worlds.reader import WorldFile, read_world
from fur_mesa.parameters import DEFAULTS, SETTINGS, SLIDERS, TICKS, check, dashed
from fur_mesa.pictures.figures import check_figure_path, save_figure
from fur_mesa.pictures.recipe import read_recipe
from fur_mesa.runs.running import finish
from fur_mesa.support.sniffing import Kind, expect
from fur_mesa.support.workers import check_workers
from fur_mesa.support.world import Colors
from fur_mesa.support.writing import check_distinct

Given = dict[str, Any]  # the command's arguments and options
Verdict = tuple[list[Finding], str]  # and what was assumed

# What each kind of file has no use for.
_UNUSED = {
    Kind.WORLD: ("model", "setup_file", "experiment", "ticks", "preset"),
    Kind.TABLE: ("seed", "plot", "ticks", "preset"),
    Kind.PICTURE: ("setup_file", "experiment"),
}


def compare_files(given: Given) -> Verdict:
    kind = expect(given["file"], Kind.WORLD, Kind.TABLE, Kind.PICTURE, Kind.RECIPE, Kind.UNKNOWN)
    kind = {Kind.RECIPE: Kind.PICTURE, Kind.UNKNOWN: Kind.WORLD}.get(kind, kind)
    if given["later"] and kind is not Kind.WORLD:
        _take_as_option(given, kind)
    for name in _UNUSED[kind]:
        if given[name] is not None:
            raise ValueError(f"--{dashed(name)} does not go with {kind.words}: leave it out.")
    given["threads"] = check_workers(given["threads"])
    if given["plot"]:
        for name in ("file", "later", "model"):
            check_distinct([given[name], given["plot"]])
        check_figure_path(given["plot"], overwrite=given["overwrite"])
    chosen = options.given(given) | {"engine": given["engine"]}
    chosen = {name: check(name, value) for name, value in chosen.items()}
    return {Kind.WORLD: _worlds, Kind.TABLE: _table, Kind.PICTURE: _view}[kind](given, chosen)


def _take_as_option(given: Given, kind: Kind) -> None:
    """A model or a file of experiments may stand second, without its flag."""
    wanted = (Kind.MODEL, Kind.EXPERIMENTS) if kind is Kind.TABLE else (Kind.MODEL,)
    name = "model" if expect(given["later"], *wanted) is Kind.MODEL else "setup_file"
    if given[name]:
        raise ValueError(f"{given['later'].name} and --{dashed(name)} do one job: give only one.")
    given[name] = given["later"]


def _listed(keywords: dict[str, Any], *left_out: str) -> str:
    settings = DEFAULTS | keywords
    names = [name for name in SETTINGS if name != "seed" and dashed(name) not in left_out]
    names += ["stages"] if "stages" in keywords else []
    return ", ".join(f"{dashed(name)} {spell(settings[name])}" for name in names)


def _from_seed(model: FurModel, ticks: int) -> str:
    return (
        f"NetLogo ran `random-seed {model.seed} setup repeat {ticks} [go]`, with no restart and no "
        f"slider moved, at {_listed(model.settings())}."
    )


# Worlds


def _worlds(given: Given, chosen: dict[str, Any]) -> Verdict:
    path, later = given["file"], given["later"]
    target = first = _read_world(path)
    if (later is None) == ("seed" not in chosen):
        raise ValueError("Give either --seed N, as run in NetLogo, or a second, later world.")
    if later:
        target, model = _read_world(later), first.model(**chosen)
        if (ratio := target.keywords["ratio"]) != model.ratio:
            options.note(
                f"Stepping with ratio {model.ratio}. For the later file's, add --ratio {ratio}."
            )
    keywords, world = options.overridden(first.keywords, chosen), target.state.neighborhood.world
    if (bounds := tuple(bounds_of(keywords))) != world.bounds:
        raise ValueError(f"The worlds' bounds differ: {bounds} and {world.bounds}.")
    if not later:
        model = FurModel(**keywords)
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
        f"and no slider moved, at {_listed(model.settings())}."
    )
    return compare_world(target, ours), between if later else _from_seed(model, ticks)


def _read_world(path: Path) -> WorldFile:
    file = read_world(path)
    for note in file.notes:
        options.note(f"Warning: {note}")
    if "tie" in file.keywords:
        options.note(f"{path.name} has the tie rule {file.keywords['tie']!r}, not NetLogo's.")
    return file


# Views


def _view(given: Given, chosen: dict[str, Any]) -> Verdict:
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
    ran = (
        f"Ran from tick 0 to tick {model.ticks}, against {path.name} ({width} x {height} patches)."
    )
    click.echo(ran + (f" The nearest is tick {tick}." if ticks is None else ""))
    return [Finding("colours", colors_difference(model.world, theirs, ours))], _from_seed(
        model, tick
    )


def _read_view(path: Path, keywords: dict[str, Any], coat: presets.Coat) -> list[Colors]:
    """At the size that was given. With none, at Fur's own, or else at the size that it shows."""
    expected = (DEFAULTS | keywords)["width"], (DEFAULTS | keywords)["height"]
    if readings := read_view(path, *expected, coat):
        return readings
    shown = size_shown(path, *expected)
    stated = [
        keywords.get(side, size) for side, size in zip(("width", "height"), shown, strict=True)
    ]
    if [*shown] == stated and (readings := read_view(path, *shown, coat)):
        return readings
    raise ValueError(
        "{} seems to show {} x {} patches, and not {} x {}. ".format(path.name, *shown, *expected)
        + "Give the world's size with --width and --height, or --model."
    )


# Tables


def _table(given: Given, chosen: dict[str, Any]) -> Verdict:
    file = options.model_file(given["model"]) if given["model"] else None
    experiment = _experiment(given, file)
    table = read_table(given["file"], experiment)
    for note in table.notes:
        options.note(note)
    base = file.keywords if file else {}
    varied = {*table.runs[0].variables, *(experiment.variables if experiment else ())}
    known = {*map(dashed, base | chosen), *varied}
    if unknown := [name for name in map(dashed, SLIDERS) if name not in known]:
        options.note(f"Taking Fur's defaults for {', '.join(unknown)}. If not, give --model.")
    base = options.overridden(options.overridden(base, table.world), chosen)
    findings = compare_table(table, base, experiment, given["threads"])
    _summarize(table)
    commands = (
        f"each run followed the commands of the experiment {experiment.name[:80]!r}"
        if experiment
        else "each run was `setup` and then one `go` a step (for other commands, give the "
        "experiment with --setup-file or --model)"
    )
    return findings, f"{commands}, starting from its variables and {_listed(base, *varied)}."


def _experiment(given: Given, file: ModelFile | None) -> Experiment | None:
    """The one that was asked for, or else the one that the table names."""
    name, setup_file = given["experiment"], given["setup_file"]
    if name is not None and not (setup_file or file):
        raise ValueError("--experiment needs the file that holds it: give --model or --setup-file.")
    elements = read_setup_file(setup_file) if setup_file else file.experiments if file else []
    element = named_experiment(given["file"], elements) if name is None else None
    if element is None and name is None:
        if not setup_file:
            if elements:
                options.note("The table names none of the model's experiments. Try --experiment.")
            return None
        if len(elements) > 1:
            raise ValueError(
                f"The table names none of the experiments in {setup_file.name}. Choose one with "
                f"--experiment: {', '.join(e.get('name', '') for e in elements[:20])}."
            )
    try:
        element = find_experiment(elements, name) if element is None else element
        experiment = read_experiment(element, runs_only=True)
    except ValueError as error:
        if setup_file or name is not None:
            raise
        options.note(f"Taking `setup` and one `go` a step, in place of the model's. {error}")
        return None
    options.note(f"Following the commands of the experiment {experiment.name[:80]!r}.")
    return experiment


def _summarize(table: Table) -> None:
    click.echo(
        f"Checked {sum(len(run.steps) for run in table.runs)} rows of {len(table.runs)} runs."
    )
    if table.metrics and not any({"pcolor", "new-color"} & code.words for _, code in table.metrics):
        options.note("None of the metrics looks at the patches' colours, so the coats went unseen.")
