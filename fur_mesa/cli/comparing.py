"""What `fur-mesa compare` does with each kind of file."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from fur_mesa.cli import options
from fur_mesa.model import FurModel
from fur_mesa.netlogo.behaviorspace.table_reader import is_table, read_table
from fur_mesa.netlogo.compare import Finding, compare_table, compare_world, draw_difference
from fur_mesa.netlogo.worlds.reader import WorldFile, read_world
from fur_mesa.netlogo.worlds.writer import MAX_BYTES
from fur_mesa.parameters import SLIDERS, TICKS, check, dashed
from fur_mesa.pictures.figures import check_figure_path, save_figure
from fur_mesa.runs.running import finish


def compare_files(
    file: Path,
    later: Path | None,
    model: Path | None,
    plot: Path | None,
    overwrite: bool,
    engine: str,
    settings: dict[str, Any],
) -> list[Finding]:
    chosen = {n: check(n, v) for n, v in (options.given(settings) | {"engine": engine}).items()}
    if is_table(file, MAX_BYTES):
        if later or plot or "seed" in chosen:
            raise ValueError(
                "A table is compared by itself, with no second file, --seed or --plot."
            )
        findings = _table(file, model, chosen)
    else:
        if model:
            raise ValueError("--model goes with a table: a world file has its own sliders.")
        if plot:
            check_figure_path(plot, overwrite=overwrite)
        findings = _worlds(file, later, chosen, plot)
    return findings


def _table(path: Path, model: Path | None, chosen: dict[str, Any]) -> list[Finding]:
    table = read_table(path)
    base = options.model_file(model).keywords if model else {}
    known = {*map(dashed, base | chosen), *table.runs[0].variables}
    if assumed := [name for name in map(dashed, SLIDERS) if name not in known]:
        options.note(f"Taking Fur's defaults for {', '.join(assumed)}. If not, give --model.")
    findings = compare_table(table, options.overridden(base | table.world, chosen))
    click.echo(f"Checked {sum(len(r.steps) for r in table.runs)} rows of {len(table.runs)} runs.")
    return findings


def _worlds(
    path: Path, later: Path | None, chosen: dict[str, Any], plot: Path | None
) -> list[Finding]:
    target = first = _read(path)
    if (later is None) == ("seed" not in chosen):
        raise ValueError("Give either --seed N, as run in NetLogo, or a second, later world.")
    if later:
        target, model = _read(later), first.model(**chosen)
        if (ratio := target.keywords["ratio"]) != model.ratio:
            options.note(
                f"Stepping with ratio {model.ratio}. For the later file's, add --ratio {ratio}."
            )
    else:
        model = FurModel(**options.overridden(first.keywords, chosen))
    world = target.state.neighborhood.world
    if world.bounds != model.world.bounds:
        raise ValueError(f"The worlds' bounds differ: {model.world.bounds} and {world.bounds}.")
    if target.state.ticks < model.ticks:
        raise ValueError("The second world is the earlier one: swap them.")

    start = model.ticks
    finish(model, check("the ticks to run", target.state.ticks - start, TICKS))
    ours = model.snapshot()
    if later and not first.state.generator:
        ours = replace(ours, generator=None)
    if plot:
        save_figure(draw_difference(target.state.colors, ours.colors, world), plot)
    click.echo(f"Ran from tick {start} to tick {model.ticks}, against {(later or path).name}.")
    return compare_world(target, ours)


def _read(path: Path) -> WorldFile:
    file = read_world(path)
    for note in file.notes:
        options.note(f"Warning: {note}")
    if "tie" in file.keywords:
        options.note(f"{path.name} has the tie rule {file.keywords['tie']!r}, not NetLogo's.")
    return file
