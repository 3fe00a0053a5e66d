"""`compare` for a BehaviorSpace table, with or without its experiment."""

from typing import Any

import click

from fur_mesa.cli import options
from fur_mesa.cli.comparing.verdicts import Given, Verdict, listed
from fur_mesa.netlogo.behaviorspace.experiment import Experiment, find_experiment, read_experiment
from fur_mesa.netlogo.behaviorspace.table_reader import Table, named_experiment, read_table
from fur_mesa.netlogo.comparison.tables import compare_table
from fur_mesa.netlogo.model_file import ModelFile, read_setup_file
from fur_mesa.parameters import SLIDERS, dashed


def check_table(given: Given, chosen: dict[str, Any]) -> Verdict:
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
    return findings, f"{commands}, starting from its variables and {listed(base, *varied)}."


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
