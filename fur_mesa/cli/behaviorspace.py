"""`fur-mesa behaviorspace`."""

import sys
from contextlib import nullcontext
from pathlib import Path

import click

from fur_mesa.cli import options
from fur_mesa.netlogo.model_file import read_setup_file
from fur_mesa.support.workers import check_workers, cores
from fur_mesa.support.writing import check_writable, replacing


@click.command()
@click.option("--model", type=options.INPUT, help="A .nlogo or .nlogox.  [default: Fur's settings]")
@click.option("--setup-file", type=options.INPUT, help="Experiments, in place of the model's own.")
@click.option("--experiment", metavar="NAME", help="The experiment to run.  [default: the first]")
@click.option(
    "--table", type=options.OUTPUT, default="-", help="The CSV file.  [default: print it]"
)
@click.option("--threads", type=int, default=cores, help="Runs at once.  [default: all cores]")
@options.overwrite
def behaviorspace(
    model: Path | None,
    setup_file: Path | None,
    experiment: str | None,
    table: Path,
    threads: int,
    overwrite: bool,
) -> None:
    """Run a BehaviorSpace experiment on Fur, and write NetLogo's table.

    \b
    fur-mesa behaviorspace --model Fur.nlogo --experiment ratios --table table.csv

    This is no NetLogo interpreter. It knows setup, restart, go and random-seed N; ticks, the
    sliders, count patches, counts by pcolor, arithmetic and comparisons.
    """
    # Imported here, since Mesa takes seconds to load and --help does not need it.
    from fur_mesa.netlogo.behaviorspace.experiment import read_experiment
    from fur_mesa.netlogo.behaviorspace.table_writer import write_table

    file = options.model_file(model) if model else None
    if setup_file:
        chosen = read_experiment(read_setup_file(setup_file), experiment, version_7=False)
    elif file:
        chosen = read_experiment(file.experiments, experiment, version_7=file.is_xml)
    else:
        raise ValueError("Give --model, --setup-file or both, to say where the experiment is.")
    to_file = str(table) != "-"
    if to_file:
        check_writable(table, overwrite=overwrite)

    with replacing(table) if to_file else nullcontext(sys.stdout.buffer) as output:
        failed = write_table(
            chosen,
            file.keywords if file else {},
            str(model or "Fur.nlogo"),
            output,
            workers=check_workers(threads),
            progress=to_file and sys.stderr.isatty(),
        )
    options.note(f"{chosen.design.total} runs" + (f", of which {failed} failed" if failed else ""))
