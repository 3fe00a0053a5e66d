"""Run every combination of some parameters, and measure each coat."""

import io
import os
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd

from fur_mesa.files.reading import PathLike, expanded
from fur_mesa.files.writing import RowWriter, check_distinct, check_writable, is_stream
from fur_mesa.patch import Patch
from fur_mesa.pictures.figures import check_figure_path, save_figure
from fur_mesa.processes.workers import batch_size, check_workers, run_all
from fur_mesa.rules.files import pickling_by_value
from fur_mesa.sweep import table
from fur_mesa.sweep.plan import Plan
from fur_mesa.sweep.resuming import Unfinished, is_begun

__all__ = ["sweep"]


def sweep(
    *,
    preset: str | None = None,
    ticks: int | None = None,
    engine: str | None = None,
    patch_class: type[Patch] = Patch,
    workers: int = 1,
    scheduler: str | None = None,
    out: PathLike | None = None,
    resume: bool = False,
    overwrite: bool = False,
    plot: PathLike | None = None,
    progress: bool = True,
    **parameters: Any,
) -> pd.DataFrame:
    """Return a table with one row for each run, as `fur-mesa sweep` writes it.

    Each parameter (the sliders, width, height, wrap_x, wrap_y, tie, seed) takes a value, an
    iterable, or text such as "0.2,0.3" and "0.2:0.5:0.01". The seed is 0 unless given.

    stages: as FurModel takes them, but each value in a stage may be several too.
    ticks: how many to run. None runs until settled.
    engine: None takes the array engine, or the agents if the rule is not NetLogo's.
    patch_class: a subclass of Patch with a rule of your own.
    workers, scheduler: the number of local processes, or a Dask scheduler's address.
    out: a CSV file that gets the rows as they finish. `resume` completes it.
    plot: a .png, .svg or .pdf file for a plot of one or two swept parameters.
    """
    plan = Plan(parameters, preset, ticks, engine, patch_class)
    written = write_table(
        plan,
        out=expanded(out) if out else None,
        plot=expanded(plot) if plot else None,
        workers=workers,
        scheduler=scheduler,
        resume=resume,
        overwrite=overwrite,
        progress=progress,
    )
    return _read(written)


def write_table(
    plan: Plan,
    *,
    out: Path | None,
    plot: Path | None,
    workers: int | None,
    scheduler: str | None,
    resume: bool,
    overwrite: bool,
    progress: bool,
) -> Path | bytearray:
    """Run the plan into `out`, and return where the table can be read: there, or in memory."""
    workers = check_workers(workers)
    _check_outputs(plan, out, plot, resume=resume, overwrite=overwrite)
    identity, layout, done = plan.identity(), table.columns(plan), 0
    titles: bytes | None = table.line(layout)
    if out and resume and is_begun(out, plan):
        unfinished = Unfinished(out, plan, identity)
        layout, titles, done = unfinished.layout, None, unfinished.tidy()
        unfinished.warn_of_older_measures()

    on_disk = out if out and not is_stream(out) else None
    memory, rows = bytearray(table.line(layout)), RowWriter(out or os.devnull, titles)
    try:
        with (
            rows,
            pickling_by_value(plan.patch_class),
            run_all(
                partial(table.run_row, plan.grow, {"sweep": identity, "rule": plan.rule}, layout),
                map(plan.settings, range(done, plan.total)),
                total=plan.total - done,
                batch=batch_size(plan.patches, plan.engine),
                workers=workers,
                scheduler=scheduler,
                progress=progress,
            ) as lines,
        ):
            for line in lines:
                rows.write(line)
                if not on_disk:
                    memory += line
        if plot:
            from fur_mesa.sweep import plots

            save_figure(plots.draw(plan, _read(on_disk or memory)), plot)
    except BaseException as error:
        if on_disk and done + rows.count:
            how = "Put --resume in place of --overwrite" if overwrite else "Add --resume"
            error.add_note(f"{out} holds the finished rows. {how} to complete the sweep.")
        raise
    return on_disk or memory


def _check_outputs(
    plan: Plan, out: Path | None, plot: Path | None, *, resume: bool, overwrite: bool
) -> None:
    if resume and (overwrite or not out):
        raise ValueError("resume needs the file given as out, and does not go with overwrite.")
    if out and out.is_file() and not (resume or overwrite):
        raise ValueError(
            f"{out} exists. Pass --resume to complete it, or --overwrite to replace it."
        )
    if out:
        check_writable(out, overwrite=True)
    if plot:
        from fur_mesa.sweep import plots  # matplotlib is slow to import

        plots.swept(plan)
        check_figure_path(plot, overwrite=overwrite or resume)
    check_distinct([out, plot])


def _read(written: Path | bytearray) -> pd.DataFrame:
    source = written if isinstance(written, Path) else io.BytesIO(written)
    return pd.read_csv(source, low_memory=False, compression=None, encoding_errors="replace")
