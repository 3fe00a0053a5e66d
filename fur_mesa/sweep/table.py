"""A sweep's CSV table: its rows, and taking up an unfinished one."""

import csv
import io
from collections.abc import Iterable, Iterator
from dataclasses import fields
from pathlib import Path
from typing import Any

from fur_mesa.parameters import SETTINGS
from fur_mesa.patterns import Description
from fur_mesa.support.reading import Row, read_rows
from fur_mesa.support.writing import replacing
from fur_mesa.sweep.plan import Plan, cell, grow

_MEASURES = tuple(field.name for field in fields(Description))
_OUTCOME = ("ticks", "settled_at", "status")
COLUMNS = (*SETTINGS, *_OUTCOME, *_MEASURES, "note", "sweep")
_WORDS = {"wrap_x", "wrap_y", "tie", "status", "kind", "note", "sweep"}
MAX_BYTES = 2**32


def line(values: Iterable[object]) -> bytes:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerow(map(cell, values))
    return text.getvalue().encode()


def run_row(ticks: int | None, engine: str, identity: str, settings: dict[str, Any]) -> bytes:
    """Do one run and give its line of the table."""
    row = settings | {"sweep": identity}
    try:
        model = grow(settings, ticks, engine)
    except ValueError as error:
        row |= {"status": "impossible", "note": str(error)}
    else:
        row |= {name: getattr(model, name) for name in _OUTCOME} | vars(model.describe())
    return line(map(row.get, COLUMNS))


def start(path: Path, plan: Plan, identity: str, *, resume: bool) -> int:
    """Leave at `path` the titles and, when resuming, the finished rows. Returns their number."""
    done = 0
    with replacing(path) as file:
        file.write(line(COLUMNS))
        if resume and path.is_file() and path.stat().st_size:
            for finished in _finished(path, plan, identity):
                file.write(finished)
                done += 1
    return done


def _finished(path: Path, plan: Plan, identity: str) -> Iterator[bytes]:
    advice = "Resume with the options that started it, or choose another --out."
    rows = read_rows(path, MAX_BYTES, COLUMNS[0], strict=False)
    titles = next(rows, None)
    if not titles or tuple(titles.names()) != COLUMNS:
        raise ValueError(f"{path.name} is not the table of a sweep. Choose another --out.")
    for run, row in enumerate(rows):
        whole = len(row.cells) >= len(COLUMNS) and len(row.cells[-1]) >= len(identity)
        if not whole:
            if next(rows, None):
                raise row.error("this row is incomplete. Remove it and the rows after it.")
            return  # the row that was being written when the sweep was killed
        if row.names()[len(COLUMNS) - 1 :] != [identity]:
            raise row.error(f"this row is from another sweep. {advice}")
        cells = [_clean(row, column) for column in range(len(COLUMNS))]
        if run >= plan.total or cells[: len(SETTINGS)] != [*map(cell, plan.settings(run).values())]:
            raise row.error("rows were moved, added or removed here. Remove those from here on.")
        yield line(cells)


def _clean(row: Row, column: int) -> str:
    """A cell as we spell it, however a spreadsheet has."""
    name, text = COLUMNS[column], row.cells[column]
    if name not in _WORDS:
        return text and cell(row.number(column, name))
    return text if name == "note" else text.title() if name.startswith("wrap") else text.lower()
