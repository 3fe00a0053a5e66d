"""`fur-mesa compare`."""

import sys
from pathlib import Path
from typing import Any

import click

from fur_mesa.cli import options


@click.command()
@click.argument("file", type=options.INPUT)
@click.argument("later", type=options.INPUT, required=False)
@click.option("--model", type=options.INPUT, help="For a table: the model with its other sliders.")
@options.settings("The random-seed that NetLogo ran before setup.")
@click.option("--plot", type=options.OUTPUT, help="Draw both coats and their difference.")
@options.overwrite
@options.engine
def compare(
    file: Path,
    later: Path | None,
    model: Path | None,
    plot: Path | None,
    overwrite: bool,
    engine: str,
    **settings: Any,
) -> None:
    """Check this port against NetLogo's files. Exits 0 if identical, 1 if different.

    \b
    fur-mesa compare world.csv --seed 0     grow that seed to the file's tick
    fur-mesa compare early.csv late.csv     step the first world to the second's tick
    fur-mesa compare table.csv              repeat each run of a BehaviorSpace table

    Settings come from the files. Options win over a world's, and fill in what a table lacks.
    """
    from fur_mesa.cli.comparing import compare_files  # Mesa takes seconds to load

    findings = compare_files(file, later, model, plot, overwrite, engine, settings)
    for finding in findings:
        click.echo(finding)
    sys.exit(1 if any(finding.difference for finding in findings) else 0)
