"""Running an experiment into BehaviorSpace's table."""

import warnings
from functools import partial
from typing import Any, BinaryIO

from fur_mesa.netlogo.behaviorspace.experiment import Experiment
from fur_mesa.netlogo.behaviorspace.protocol import Protocol, Workspace, bounds_of
from fur_mesa.netlogo.text import BOUNDS, VERSION, line, timestamp
from fur_mesa.support.workers import batch_size, run_all


def write_table(
    experiment: Experiment,
    base: dict[str, Any],
    model_name: str,
    file: BinaryIO,
    *,
    workers: int,
    progress: bool = False,
) -> int:
    """Run the experiment on a model with the settings `base`. Returns the number of failed runs.

    As in NetLogo, a run that fails keeps the rows that it had, and the others go on.
    """
    design, bounds = experiment.design, bounds_of(base)
    titles = map(_inert, [*design.blocks[0], "[step]", *experiment.metric_titles])
    header = [
        line(f"BehaviorSpace results ({VERSION})", "Table version 2.0"),
        line(_inert(model_name)),
        line(_inert(experiment.name)),
        line(timestamp()),
        line(*BOUNDS),
        line(*bounds),
        line("[run number]", *titles),
    ]
    file.write("".join(header).encode(errors="replace"))

    failed = 0
    with run_all(
        partial(_run, experiment.protocol, base),
        enumerate(design.runs(), start=1),
        total=design.total,
        batch=batch_size((bounds[1] - bounds[0] + 1) * (bounds[3] - bounds[2] + 1), "array"),
        workers=workers,
        progress=progress,
    ) as results:
        for rows, failure in results:
            file.write(rows)
            failed += bool(failure)
            if failure and failed == design.total:
                raise ValueError(f"Every run failed. {failure}")
            if failure and failed <= 10:
                warnings.warn(failure, stacklevel=1)
    return failed


def _run(
    protocol: Protocol, base: dict[str, Any], job: tuple[int, dict[str, float]]
) -> tuple[bytes, str | None]:
    number, variables = job
    lines, failure = [], None
    try:
        for row in protocol.rows(Workspace(base, number, variables)):
            lines.append(line(number, *variables.values(), *row))
    except ValueError as error:
        failure = f"Run {number} failed: {error}"
    return "".join(lines).encode(), failure


def _inert(text: str) -> str:
    """Keep a spreadsheet from taking someone's text for a formula."""
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text
