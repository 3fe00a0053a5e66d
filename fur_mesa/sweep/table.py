"""A sweep's CSV table: its columns and its rows."""

import csv
import io
from collections.abc import Callable, Iterable, Sequence
from dataclasses import fields
from typing import Any

from fur_mesa.parameters import SETTINGS
from fur_mesa.patterns import Description
from fur_mesa.rules.files import mistake
from fur_mesa.runs.stages import Stage, stages_text
from fur_mesa.sweep.plan import Plan, cell, stage_name

_OUTCOME = ("ticks", "settled_at", "status")
_MEASURES = tuple(field.name for field in fields(Description))


def columns(plan: Plan) -> list[str]:
    """Those of version 1 or, with stages, of version 2. Version 3 adds a changed rule's name."""
    numbers = range(2, 2 + plan.later_stages)
    later = [stage_name(number, field.name) for number in numbers for field in fields(Stage)]
    staged = [*later, "stages", "stage"] if later else []
    rule = ["rule"] if plan.rule else []
    return [*SETTINGS, *staged, *_OUTCOME, *_MEASURES, *rule, "note", "sweep"]


def line(values: Iterable[object]) -> bytes:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerow(map(cell, values))
    return text.getvalue().encode(errors="surrogateescape")  # a user's notes, in any code page


def setting_cells(settings: dict[str, Any]) -> dict[str, Any]:
    """The part of a run's row that is known beforehand."""
    cells = dict(settings)
    if stages := settings.get("stages"):
        cells["stages"] = stages_text(stages)
        for number, stage in enumerate(stages, start=2):
            cells |= {stage_name(number, name): value for name, value in vars(stage).items()}
    return cells


def run_row(
    grow: Callable[..., Any], marks: dict[str, Any], layout: Sequence[str], settings: dict[str, Any]
) -> bytes:
    """Do one run and give its line, with the columns of `layout`. A nameless one is left empty."""
    row = setting_cells(settings) | marks
    try:
        model = grow(settings)
    except ValueError as error:
        if mistake(error):
            raise
        row |= {"status": "impossible", "note": str(error)}
    else:
        row |= {name: getattr(model, name) for name in ("stage", *_OUTCOME)}
        row |= vars(model.describe())
    return line(map(row.get, layout))
