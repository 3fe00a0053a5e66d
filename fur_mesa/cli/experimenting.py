"""What `fur-mesa behaviorspace` does: check all it can, run, and keep whatever has finished."""

import os
import sys
import warnings
from collections.abc import Iterable
from contextlib import nullcontext
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from fur_mesa.cli import options
from fur_mesa.cli.reporting import say
from fur_mesa.netlogo.behaviorspace.experiment import Experiment, find_experiment, read_experiment
from fur_mesa.netlogo.behaviorspace.exports import Exports
from fur_mesa.netlogo.behaviorspace.language.syntax import Code
from fur_mesa.netlogo.behaviorspace.language.workspace import Export, Job, Workspace
from fur_mesa.netlogo.behaviorspace.layouts import Spreadsheet, preamble, table_titles
from fur_mesa.netlogo.behaviorspace.limits import check_experiment
from fur_mesa.netlogo.behaviorspace.protocol import do
from fur_mesa.netlogo.behaviorspace.resuming import last_run
from fur_mesa.netlogo.behaviorspace.running import run_experiment
from fur_mesa.netlogo.model_file import BOUND, PATCH_SIZE, read_setup_file
from fur_mesa.netlogo.text import BOUNDS, bounds_of, world_keywords
from fur_mesa.support.reading import blaming
from fur_mesa.support.workers import check_workers
from fur_mesa.support.writing import RowWriter, check_distinct, check_writable, replacing

_PRINTED = Path("-")


def run_behaviorspace(
    bounds: list[str | None],
    *,
    model: Path | None,
    setup_file: Path | None,
    name: str | None,
    table: Path | None,
    spreadsheet: Path | None,
    threads: str | None,
    resume: bool,
    overwrite: bool,
) -> None:
    workers = check_workers(threads)
    file = options.model_file(model) if model else None
    if setup_file:
        experiment = read_experiment(find_experiment(read_setup_file(setup_file), name))
    elif file:
        experiment = read_experiment(find_experiment(file.experiments, name))
    else:
        raise ValueError("Give --model, --setup-file or both, to say where the experiment is.")
    base = _resized(file.keywords if file else {}, bounds)
    with blaming(f"Experiment {experiment.name[:80]!r}"):
        check_experiment(experiment, base)

    table = table or (None if spreadsheet else _PRINTED)
    files = [path for path in (table, spreadsheet) if path and path != _PRINTED]
    if resume and files != [table]:
        raise ValueError("--resume completes a file given as --table, and takes no --spreadsheet.")
    for source in (model, setup_file):
        check_distinct([source, *files])
    for path in files:
        check_writable(path, overwrite=overwrite or resume)
    patch_size = file.patch_size if file else PATCH_SIZE
    exports = Exports(patch_size, [model, setup_file, *files], overwrite=overwrite)
    recording = _Recording(experiment, base, str(model or "Fur.nlogo"), table, spreadsheet, exports)
    recording.run(workers, resume=resume)


def _resized(keywords: dict[str, Any], given: list[str | None]) -> dict[str, Any]:
    bounds = [
        old if new is None else BOUND.check(f"--{name}", new)
        for name, old, new in zip(BOUNDS, bounds_of(keywords), given, strict=True)
    ]
    return keywords | world_keywords(*bounds)


@dataclass
class _Recording:
    """One experiment on its way into its files."""

    experiment: Experiment
    base: dict[str, Any]
    model_name: str
    table: Path | None
    spreadsheet: Path | None
    exports: Exports
    done: int = 0
    failed: int = 0

    def run(self, workers: int, *, resume: bool) -> None:
        sheet = Spreadsheet(self.experiment) if self.spreadsheet else None
        writer = self._open_table(resume)
        self._once(self.experiment.before)
        runs = run_experiment(
            self.experiment,
            self.base,
            first=self.done + 1,
            keep_rows=sheet is not None,
            workers=workers,
            progress=self.table != _PRINTED and sys.stderr.isatty(),
        )
        try:
            with writer or nullcontext(), runs as results:
                for result, lines in results:
                    self._deliver(result.outputs)
                    if writer and lines:
                        writer.write(lines)
                    self.done += 1
                    if result.failure:
                        self._report(result.failure)
                    elif sheet is not None:
                        sheet.add(result)
            self._write(sheet)
        except BrokenPipeError:
            raise  # the table's reader, such as `head`, has had enough
        except BaseException:
            if writer and writer.count:
                self._say_if_partial(self.table, resumable=self.table != _PRINTED)
            if sheet:
                self._write(sheet)
                self._say_if_partial(self.spreadsheet, resumable=False)
            raise
        self._once(self.experiment.after)
        options.note(
            f"{self.done} runs" + (f", of which {self.failed} failed" if self.failed else "")
        )

    def _preamble(self, layout: str) -> bytes:
        return preamble(layout, self.model_name, self.experiment, bounds_of(self.base))

    def _open_table(self, resume: bool) -> RowWriter | None:
        path = None if self.table == _PRINTED else self.table
        start = self._preamble("Table") + table_titles(self.experiment)
        first, kept = 1, 0
        if resume and path and path.is_file():
            first, kept = last_run(path, start, self.experiment)
        self.exports.check_ahead(self.experiment, self.base, first)
        if path and kept:
            os.truncate(path, kept)
            options.note(f"Going on from run {first}.")
        self.done = first - 1
        return RowWriter(path, None if kept else start) if self.table else None

    def _once(self, commands: Code) -> None:
        workspace = Workspace(self.base, Job(self.experiment.name, 0, {}))
        do(commands, workspace)
        self._deliver(workspace.outputs)

    def _deliver(self, outputs: Iterable[str | Export]) -> None:
        for output in outputs:
            if isinstance(output, Export):
                self.exports.write(output)
            else:
                say(output, err=_PRINTED in (self.table, self.spreadsheet))

    def _report(self, failure: str) -> None:
        """As in NetLogo, the other runs go on."""
        self.failed += 1
        if self.failed == self.experiment.design.total:
            raise ValueError(f"Every run failed. {failure}")
        if self.failed <= 10:
            warnings.warn(failure, stacklevel=1)

    def _write(self, sheet: Spreadsheet | None) -> None:
        if self.spreadsheet and sheet is not None:
            printed = self.spreadsheet == _PRINTED
            with nullcontext(sys.stdout.buffer) if printed else replacing(self.spreadsheet) as file:
                file.write(self._preamble("Spreadsheet"))
                for line in sheet.lines():
                    file.write(line)

    def _say_if_partial(self, path: Path | None, *, resumable: bool) -> None:
        if self.done < (total := self.experiment.design.total):
            name = "The output" if path == _PRINTED else path
            fix = " To complete it, add --resume." if resumable else ""
            options.note(f"{name} is partial: it holds the first {self.done} of {total} runs.{fix}")
