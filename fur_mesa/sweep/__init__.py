"""Run every combination of some parameters, and measure each coat."""

import io
from contextlib import nullcontext
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd

from fur_mesa.pictures.figures import check_figure_path, save_figure
from fur_mesa.support.reading import PathLike
from fur_mesa.support.workers import batch_size, check_workers, run_all
from fur_mesa.support.writing import check_writable
from fur_mesa.sweep import table
from fur_mesa.sweep.plan import Plan

__all__ = ["sweep"]


def sweep(
    *,
    preset: str | None = None,
    ticks: int | None = None,
    engine: str = "array",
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

    ticks: how many to run. None runs until settled.
    workers, scheduler: the number of local processes, or a Dask scheduler's address.
    out: a CSV file that gets the rows as they finish. `resume` completes it.
    plot: a .png, .svg or .pdf file for a plot of one or two swept parameters.
    """
    plan = Plan(parameters, preset, ticks, engine)
    written = write_table(
        plan,
        out=Path(out) if out else None,
        plot=Path(plot) if plot else None,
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
    workers: int,
    scheduler: str | None,
    resume: bool,
    overwrite: bool,
    progress: bool,
) -> Path | bytes:
    """Run the plan into `out`, or into memory without one, and return where the table is."""
    workers = check_workers(workers)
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

    identity, memory = plan.identity(), io.BytesIO()
    done = table.start(out, plan, identity, resume=True) if out and resume else 0
    with run_all(
        partial(table.run_row, plan.ticks, plan.engine, identity),
        map(plan.settings, range(done, plan.total)),
        total=plan.total - done,
        batch=batch_size(plan.patches, plan.engine),
        workers=workers,
        scheduler=scheduler,
        progress=progress,
    ) as lines:
        if out and not resume:  # only now, so that a wrong scheduler address costs no file
            table.start(out, plan, identity, resume=False)
        memory.write(table.line(table.COLUMNS))
        with out.open("ab", buffering=0) if out else nullcontext(memory) as file:
            file.writelines(lines)

    written = out or memory.getvalue()
    if plot:
        save_figure(plots.draw(plan, _read(written)), plot)
    return written


def _read(written: Path | bytes) -> pd.DataFrame:
    source = io.BytesIO(written) if isinstance(written, bytes) else written
    return pd.read_csv(source, low_memory=False)
