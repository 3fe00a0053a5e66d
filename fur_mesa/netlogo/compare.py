"""Checking the port against NetLogo's worlds and tables."""

import math
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from fur_mesa.netlogo.behaviorspace.language import Reporter
from fur_mesa.netlogo.behaviorspace.protocol import Workspace
from fur_mesa.netlogo.behaviorspace.table_reader import Run, Table
from fur_mesa.netlogo.text import spell
from fur_mesa.netlogo.worlds.inference import differing_patches
from fur_mesa.netlogo.worlds.reader import WorldFile
from fur_mesa.runs.generator import WORDS
from fur_mesa.runs.state import State
from fur_mesa.support.reading import blaming
from fur_mesa.support.workers import cores, run_all
from fur_mesa.support.world import Colors, World


@dataclass(frozen=True)
class Finding:
    subject: str
    difference: str | None  # None if identical

    def __str__(self) -> str:
        return f"{self.subject}: {self.difference or 'identical'}"


def compare_world(file: WorldFile, ours: State) -> list[Finding]:
    theirs, world = file.state, ours.neighborhood.world
    findings = [
        Finding("colours", _colors(world, theirs.colors, ours.colors)),
        Finding("new-color", _colors(world, theirs.new_colors, ours.new_colors)),
        Finding(
            "neighbour sets", _patches(world, [*differing_patches(file.sets, ours.neighborhood)])
        ),
    ]
    if theirs.generator and ours.generator:
        findings.append(Finding("generator state", _generator(theirs.generator, ours.generator)))
    return findings


def _patches(world: World, patches: list[int]) -> str | None:
    if not patches:
        return None
    x, y = world.coordinates(patches[0])
    return f"{len(patches):,} of {world.size:,} patches differ, first at pxcor {x}, pycor {y}"


def _colors(world: World, theirs: Colors, ours: Colors) -> str | None:
    patches = np.flatnonzero(theirs != ours).tolist()
    if not patches:
        return None
    color = "white" if theirs.flat[patches[0]] else "black"
    return f"{_patches(world, patches)} ({color} in the file)"


def _generator(theirs: list[int], ours: list[int]) -> str | None:
    parts = []
    if words := np.flatnonzero(np.not_equal(theirs[1:], ours[1:])).tolist():
        parts.append(f"{len(words)} of {WORDS} words differ, first at word {words[0]}")
    if theirs[0] != ours[0]:
        parts.append(f"the position differs, {theirs[0]} in the file and {ours[0]} here")
    return "; ".join(parts) or None


def compare_table(table: Table, base: dict[str, Any]) -> list[Finding]:
    """Do each run again, with `setup` and then one `go` a step, and check every metric."""
    counts = dict.fromkeys(table.metrics, 0)
    first: dict[str, str] = {}
    check = partial(_check_run, table.metrics, base)
    with run_all(check, table.runs, total=len(table.runs), batch=8, workers=cores()) as results:
        for differences in results:
            for title, where in differences:
                counts[title] += 1
                first.setdefault(title, where)
    rows = sum(len(run.steps) for run in table.runs)
    return [
        Finding(title, f"{n:,} of {rows:,} rows differ, first {first[title]}" if n else None)
        for title, n in counts.items()
    ]


def _check_run(
    metrics: dict[str, Reporter], base: dict[str, Any], run: Run
) -> list[tuple[str, str]]:
    differences, done = [], 0
    with blaming(f"Run {run.number} of the table can't be repeated"):
        workspace = Workspace(base, run.number, run.variables)
        workspace.do([("setup", None)])
        for step, (line, values) in sorted(run.steps.items()):
            workspace.do([("go", None)] * (step - done))
            done = step
            for (title, reporter), theirs in zip(metrics.items(), values, strict=True):
                if not _agree(theirs, ours := workspace.report(reporter)):
                    where = f"on line {line} (run {run.number}, step {step})"
                    values_text = f"{spell(theirs)} in the table, {spell(ours)} here"
                    differences.append((title, f"{where}: {values_text}"))
    return differences


def _agree(theirs: float, ours: float) -> bool:
    """Whole numbers must be equal. A fraction may have lost digits, past nine, to a spreadsheet."""
    return theirs == ours or (
        ours % 1 != 0 and math.isclose(theirs, ours, rel_tol=1e-9, abs_tol=1e-9)
    )


def draw_difference(theirs: Colors, ours: Colors, world: World) -> Any:
    """A figure of both coats and of where they differ."""
    from matplotlib.colors import ListedColormap  # matplotlib is slow to import
    from matplotlib.figure import Figure

    figure = Figure(figsize=(12, 4.4), layout="constrained")
    extent = np.add(world.bounds, (-0.5, 0.5, -0.5, 0.5))
    panels = (
        ("The file", theirs, ["black", "white"]),
        ("fur-mesa", ours, ["black", "white"]),
        (f"{np.sum(theirs != ours):,} patches differ", theirs != ours, ["#eeeeee", "#d55e00"]),
    )
    for axes, (title, colors, palette) in zip(figure.subplots(1, 3), panels, strict=True):
        axes.imshow(colors, ListedColormap(palette), vmin=0, vmax=1, extent=extent)
        axes.set(title=title, xlabel="pxcor", ylabel="pycor")
    return figure
