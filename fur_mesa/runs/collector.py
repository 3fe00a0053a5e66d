"""The model's DataCollector."""

from collections.abc import Sequence
from dataclasses import fields
from typing import Any

import mesa

from fur_mesa.patterns import Description, describe
from fur_mesa.support import batch_run
from fur_mesa.support.world import Colors

COLUMNS = ("ticks", "white", "white_fraction", "changed", "status", "seed")
_OWN = {name: name for name in COLUMNS}


class Collector(mesa.DataCollector):
    """Collects `COLUMNS`. With `measures`, the pattern's measures are columns too.

    Measuring is slow, so it is done on reading, and only for the rows that `batch_run` may end
    on: the last (Mesa 3.5), the last but one (Mesa 3.3), or the last of its collection period.
    """

    def __init__(self, model: Any, *, measures: bool = False) -> None:
        super().__init__(model_reporters=_OWN)
        self._model, self._stopped = model, False
        self._whole = {*COLUMNS}  # the reporters known to have a value in every row
        self._period = batch_run.collection_period() if measures else None
        self._kept: dict[int, Colors] = {}
        self._measured: dict[int, Description | None] = {}
        if measures:
            for field in fields(Description):
                self.model_vars.setdefault(field.name, _Measures(self, field.name))

    @property
    def rows(self) -> int:
        return len(self.model_vars["ticks"])

    def stop(self) -> None:
        """Take no more rows."""
        self._stopped = True

    def collect(self, model: Any) -> None:
        if self._stopped:
            return
        if self._period and self.rows % self._period == 0:
            self._kept = {self.rows: model.colors}
        if self.model_reporters != _OWN or self.agent_reporters or self.agenttype_reporters:
            self.fill_new_columns(last_row_is_past=True)
            super().collect(model)
        else:  # Mesa deep-copies each value, which takes as long as an array tick
            for name in COLUMNS:
                self.model_vars[name].append(getattr(model, name))
            if hasattr(self, "_collection_steps"):  # from Mesa 3.4
                self._collection_steps.append(model.time)
        self._measured.clear()

    def fill_new_columns(self, *, last_row_is_past: bool = False) -> None:
        """Give a reporter that was added late its value in the last row, and None before that."""
        if len(self.model_reporters) == len(self._whole):
            return
        for name in [name for name in self.model_reporters if name not in self._whole]:
            column = self.model_vars.setdefault(name, [])
            missing = [None] * (self.rows - len(column))
            if missing and not column and not last_row_is_past:
                alone = mesa.DataCollector({name: self.model_reporters[name]})
                alone.collect(self._model)
                missing[-1:] = alone.model_vars[name]
            column[:0] = missing
        self._whole = {*self.model_reporters}

    def get_model_vars_dataframe(self) -> Any:
        self.fill_new_columns()
        return super().get_model_vars_dataframe()

    def amend(self) -> None:
        """Rewrite the last row."""
        for name in COLUMNS:
            self.model_vars[name][-1] = getattr(self._model, name)
        if self.rows - 1 in self._kept:
            self._kept = {self.rows - 1: self._model.colors}
        self._measured.clear()

    def forget(self) -> None:
        """Drop all rows but the last, so that an endless run stays small."""
        for name in self._whole:
            del self.model_vars[name][:-1]
        del getattr(self, "_collection_steps", [])[:-1]  # from Mesa 3.4
        self._measured.clear()

    def description(self, row: int) -> Description | None:
        model, last = self._model, self.rows - 1
        if row not in self._measured and (row >= last - 1 or row in self._kept):
            colors = self._kept.get(row)
            if colors is None:
                colors = model.colors if row == last else model.previous_colors
            wraps = {"wrap_x": model.wrap_x, "wrap_y": model.wrap_y}
            self._measured[row] = None if colors is None else describe(colors, **wraps)
        return self._measured.get(row)


class _Measures(Sequence[Any]):
    """The column of one measure."""

    def __init__(self, collector: Collector, name: str) -> None:
        self._collector, self._name = collector, name

    def __len__(self) -> int:
        return self._collector.rows

    def __getitem__(self, index: Any) -> Any:
        rows = range(len(self))
        if isinstance(index, slice):
            return [self[row] for row in rows[index]]
        return getattr(self._collector.description(rows[index]), self._name, None)
