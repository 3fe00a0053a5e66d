"""Doing the runs of a BehaviorSpace table again, and checking every cell."""

import math
from collections import Counter
from dataclasses import replace
from functools import partial
from typing import Any

from fur_mesa.netlogo.behaviorspace.experiment import Experiment
from fur_mesa.netlogo.behaviorspace.language.parser import parse_commands
from fur_mesa.netlogo.behaviorspace.language.workspace import Job, Workspace
from fur_mesa.netlogo.behaviorspace.protocol import Protocol, measure
from fur_mesa.netlogo.behaviorspace.table_reader import Run, Table
from fur_mesa.netlogo.comparison.findings import Finding
from fur_mesa.netlogo.text import spell
from fur_mesa.support.reading import blaming
from fur_mesa.support.workers import run_all

_USUAL = Protocol(parse_commands("setup"), parse_commands("go"), parse_commands(""), metrics=[])
_END = -1  # in place of a metric's number, for the step at which a run ends


class _Replay(Workspace):
    """The run's exports exist already."""

    def export_view(self, name: str) -> None: ...

    def export_world(self, name: str) -> None: ...


def compare_table(
    table: Table, base: dict[str, Any], experiment: Experiment | None, workers: int
) -> list[Finding]:
    """With no experiment, each run is taken to be `setup` and then one `go` a step."""
    protocol = experiment.protocol if experiment else _USUAL
    protocol = replace(protocol, metrics=[metric for _, metric in table.metrics])
    if experiment and not experiment.metric_titles:  # then a run's one row is its end
        protocol = replace(protocol, every_step=False, measure_when=None)
    shows_ends = protocol.ends_itself and not protocol.is_series
    if not (table.metrics or shows_ends):
        raise ValueError(
            "Nothing was checked, since the table has no metric that fur-mesa can compute. Add "
            "one to the experiment, such as count patches with [pcolor = white]."
        )
    counts: Counter[int] = Counter()
    first: dict[int, str] = {}
    checked = 0
    jobs = ((_job(run, experiment), run) for run in table.runs)
    check = partial(_check_run, protocol, base)
    with run_all(check, jobs, total=len(table.runs), batch=8, workers=workers) as results:
        for rows, differences in results:
            checked += rows
            for column, where in differences:
                counts[column] += 1
                first.setdefault(column, where)

    def finding(title: str, column: int, whole: str) -> Finding:
        n = counts[column]
        return Finding(title, f"{n:,} of {whole} differ, first {first[column]}" if n else None)

    titles = [" ".join(title.split()) for title, _ in table.metrics if checked]
    findings = [finding(title, i, f"{checked:,} rows") for i, title in enumerate(titles)]
    if shows_ends or counts[_END]:
        findings.append(finding("last step", _END, f"{len(table.runs):,} runs"))
    return findings


def _job(run: Run, experiment: Experiment | None) -> Job:
    """The table's variables, and the experiment's for any column that was removed."""
    if not experiment:
        return Job("", run.number, run.variables)
    design = experiment.design
    listed = design.variables(run.number) if 1 <= run.number <= design.total else {}
    variables = {name.lower(): value for name, value in listed.items()} | run.variables
    return Job(experiment.name, run.number, variables)


def _check_run(
    protocol: Protocol, base: dict[str, Any], work: tuple[Job, Run]
) -> tuple[int, list[tuple[int, str]]]:
    """The number of rows that were checked, and the column and place of each difference."""
    job, run = work
    last, rows, differences = max(run.steps), [], []

    def check(step: int) -> None:
        line, values = run.steps[step]
        rows.append(line)
        for column, (metric, theirs) in enumerate(zip(protocol.metrics, values, strict=True)):
            if not _agree(theirs, ours := measure(metric, workspace)):
                where = f"on line {line} (run {run.number}, step {step})"
                both = f"{spell(theirs)[:80]} in the table, {spell(ours)[:80]} here"
                differences.append((column, f"{where}: {both}"))

    if protocol.time_limit < last:  # the experiment has been shortened since
        protocol = replace(protocol, time_limit=0)
    at_end_only = protocol.ends_itself and not protocol.is_series and len(run.steps) == 1
    with blaming(f"Run {run.number} of the table can't be repeated"):
        workspace = _Replay(base, job)
        for step in protocol.steps(workspace):
            if not workspace.is_repeatable:
                raise ValueError(
                    "it has no seed. If the experiment's commands set one, give the experiment "
                    'with --setup-file or --model. If not, add ["random-seed" 1 2 3] to its '
                    "variables, for a random-seed column, and run it again."
                )
            if step in run.steps and not at_end_only:
                check(step)
            if step == last + at_end_only:
                break
    if step != last:
        ours = f"ends at step {step}" if step < last else "goes on"
        differences.append(
            (_END, f"run {run.number}: step {last} in the table, but here it {ours}")
        )
    elif at_end_only:
        check(last)
    return len(rows), differences


def _agree(theirs: Any, ours: Any) -> bool:
    """Whole numbers must be equal. A fraction may have lost digits, past nine, to a spreadsheet."""
    if isinstance(ours, float) and isinstance(theirs, int | float) and not isinstance(theirs, bool):
        close = math.isclose(theirs, ours, rel_tol=1e-9, abs_tol=1e-9)
        return theirs == ours or (close and not ours.is_integer())
    return spell(theirs).removeprefix("'") == spell(ours).strip().removeprefix("'")
