"""`fur-mesa compare`."""

import sys
from typing import Any

import click

from fur_mesa.cli import options


@click.command()
@click.argument("file", type=options.INPUT)
@click.argument("later", type=options.INPUT, required=False)
@click.option("--model", type=options.INPUT, help="A model file: its sliders and experiments.")
@click.option("--setup-file", type=options.INPUT, help="For a table: a file with its experiment.")
@click.option("--experiment", metavar="NAME", help="For a table.  [default: the one it names]")
@click.option("--threads", "--workers", metavar="N", help="For a table.  [default: all cores]")
@click.option("--ticks", metavar="N", help="For a view: its tick.  [default: the nearest]")
@options.preset
@options.settings("The random-seed that NetLogo ran before setup.")
@click.option("--plot", type=options.OUTPUT, help="Draw both coats and their difference.")
@options.overwrite
@options.engine
def compare(**given: Any) -> None:
    """Check this port against NetLogo's files. Exits 0 if identical, 1 if different.

    \b
    fur-mesa compare world.csv --seed 0           grow that seed to the file's tick
    fur-mesa compare early.csv late.csv           step the first world to the second's tick
    fur-mesa compare view.png --seed 0            grow that seed until it looks like the picture
    fur-mesa compare table.csv --model Fur.nlogo  repeat each run of a BehaviorSpace table

    Settings come from the files. Options win over a world's, and fill in what a table lacks.
    """
    from fur_mesa.cli.comparing import compare_files  # Mesa takes seconds to load

    findings, assumed = compare_files(given)
    for finding in findings:
        click.echo(finding)
    if any(finding.difference for finding in findings):
        click.echo(f"Assumed: {assumed}")
        sys.exit(1)
