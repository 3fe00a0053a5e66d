"""Doing an experiment's runs, several at once."""

from collections.abc import Iterator
from contextlib import AbstractContextManager
from functools import partial
from typing import Any

from fur_mesa.netlogo.behaviorspace.experiment import Experiment
from fur_mesa.netlogo.behaviorspace.language.workspace import Job
from fur_mesa.netlogo.behaviorspace.layouts import table_rows
from fur_mesa.netlogo.behaviorspace.protocol import Protocol, Result
from fur_mesa.parameters import DEFAULTS, SETTLE_TICKS
from fur_mesa.support.workers import batch_size, run_all


def run_experiment(
    experiment: Experiment,
    base: dict[str, Any],
    *,
    first: int,
    keep_rows: bool,
    workers: int,
    progress: bool,
) -> AbstractContextManager[Iterator[tuple[Result, bytes]]]:
    """Each run from the `first`, in order, with its lines of the table.

    Sending a result's `rows` between processes is slow, so only `keep_rows` keeps them.
    """
    protocol, sides = experiment.protocol, DEFAULTS | base
    # An interruption loses the batches that are under way, so long runs go one by one.
    length = 1 + (protocol.time_limit or SETTLE_TICKS) // 100
    exports = any(word.startswith("export-") for code in protocol.commands for word in code.words)
    return run_all(
        partial(_run, protocol, base, keep_rows),
        experiment.jobs(first),
        total=experiment.design.total - first + 1,
        batch=1 if exports else batch_size(sides["width"] * sides["height"] * length, "array"),
        workers=workers,
        progress=progress,
    )


def _run(
    protocol: Protocol, base: dict[str, Any], keep_rows: bool, job: Job
) -> tuple[Result, bytes]:
    result = protocol.run(base, job)
    lines = table_rows(result)
    if not keep_rows:
        result.rows = []
    return result, lines
