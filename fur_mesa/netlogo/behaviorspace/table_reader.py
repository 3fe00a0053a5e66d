"""Reading BehaviorSpace's table output."""

from contextlib import closing
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path
from typing import Any

from fur_mesa.netlogo.behaviorspace.language import Reporter, parse_reporter
from fur_mesa.netlogo.behaviorspace.protocol import check_variable
from fur_mesa.netlogo.text import BOUNDS, world_keywords
from fur_mesa.parameters import MAX_TICKS
from fur_mesa.support.reading import Row, blaming, head, read_rows

MAX_BYTES = 2**28
_RUN, _STEP = "[run number]", "[step]"


@dataclass(frozen=True)
class Run:
    number: int
    variables: dict[str, float]
    steps: dict[int, tuple[int, list[Any]]] = field(default_factory=dict)  # line and metrics


@dataclass(frozen=True)
class Table:
    world: dict[str, int]  # FurModel's keywords, if the header gives the bounds
    metrics: dict[str, Reporter]
    runs: list[Run]


def is_table(path: Path, max_bytes: int) -> bool:
    return _RUN in head(path, max_bytes)


def read_table(path: Path) -> Table:
    with closing(read_rows(path, MAX_BYTES, _RUN)) as rows:
        world: dict[str, int] = {}
        for titles in islice(rows, 20):
            if _RUN in titles.names():
                break
            if tuple(titles.names()) == BOUNDS and (row := next(rows, None)):
                bounds = [row.whole(i, name) for i, name in enumerate(BOUNDS)]
                with blaming(row.place):
                    world = world_keywords(*bounds)
        else:
            raise ValueError(f"{path.name} has no {_RUN} column, so it is no BehaviorSpace table.")
        variables, metrics = _columns(titles)
        names = titles.names()

        runs: dict[int, Run] = {}
        for row in rows:
            if len(row.cells) > len(names):
                raise row.error("there are more cells than titles. Export the table again.")
            number, step = (row.whole(names.index(name), name) for name in (_RUN, _STEP))
            values = {names[i]: _variable(row, i, names[i]) for i in variables}
            if number not in runs:
                with blaming(row.place):
                    for name, value in values.items():
                        check_variable(name, value)
            run = runs.setdefault(number, Run(number, values))
            if not 0 <= step <= MAX_TICKS:
                raise row.error(f"{_STEP} must be from 0 to {MAX_TICKS:,}, not {step}.")
            if run.variables != values or step in run.steps:
                raise row.error(f"run {number} repeats a step or changes its variables here.")
            run.steps[step] = row.line, [_metric(row, i, names[i], metrics[i]) for i in metrics]
    if not runs:
        raise titles.error("the table has no rows. Export it again once a run has finished.")
    reporters = {names[i]: reporter for i, reporter in metrics.items()}
    return Table(world, reporters, [runs[number] for number in sorted(runs)])


def _columns(titles: Row) -> tuple[list[int], dict[int, Reporter]]:
    """Variables stand before [step], and metrics after it."""
    names = titles.names()
    if _STEP not in names:
        raise titles.error(f"there is no {_STEP} column. Use Table output, not Spreadsheet output.")
    step = names.index(_STEP)
    variables = [i for i, name in enumerate(names[:step]) if name and name != _RUN]
    if "random-seed" not in names[:step]:
        raise titles.error(
            'with no random-seed column the runs can\'t be repeated. Add ["random-seed" 1 2 3] '
            "to the experiment's variables."
        )
    places = {name: i for i, name in enumerate(names) if i > step and name not in ("", _RUN)}
    if not places:
        raise titles.error("there is no metric to check. Add count patches with [pcolor = white].")
    with blaming(titles.place):
        return variables, {i: parse_reporter(name.removeprefix("'")) for name, i in places.items()}


def _variable(row: Row, column: int, name: str) -> float:
    return row.whole(column, name) if name == "random-seed" else row.number(column, name)


def _metric(row: Row, column: int, name: str, reporter: Reporter) -> float | bool:
    if isinstance(reporter, tuple) and reporter[0] == "count":
        return row.whole(column, name)
    text = row.text(column, name).lower()
    return text == "true" if text in ("true", "false") else row.number(column, name)
