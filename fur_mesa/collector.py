"""The model's DataCollector."""

from collections.abc import Callable, Sequence
from dataclasses import fields
from typing import Any

import mesa

from fur_mesa.patterns import Description

COLUMNS = ("ticks", "white", "white_fraction", "changed", "status", "seed")


class Collector(mesa.DataCollector):
    """Collects `COLUMNS`. With `measure`, the pattern's measures are columns too.

    `batch_run` reads the last row (Mesa 3.5) or the last but one (Mesa 3.3) after a run has ended,
    so only those two rows have measures, worked out on reading. `measure(n)` describes the coat of
    n rows ago, if the model still has it.
    """

    def __init__(self, measure: Callable[[int], Description | None] | None = None) -> None:
        super().__init__(model_reporters={name: name for name in COLUMNS})
        self._measure = measure
        self._measured: dict[int, Description | None] = {}
        if measure:
            for field in fields(Description):
                self.model_vars.setdefault(field.name, _Measures(self, field.name))

    def collect(self, model: mesa.Model) -> None:
        super().collect(model)
        self._measured.clear()

    def amend(self, model: mesa.Model) -> None:
        """Rewrite the last row."""
        for name in COLUMNS:
            self.model_vars[name][-1] = getattr(model, name)
        self._measured.clear()

    def forget(self) -> None:
        """Drop all rows but the last, so that an endless run stays small."""
        for name in COLUMNS:
            del self.model_vars[name][:-1]
        del getattr(self, "_collection_steps", [])[:-1]  # Mesa 3.5 only

    def description(self, rows_ago: int) -> Description | None:
        if self._measure and rows_ago < 2 and rows_ago not in self._measured:
            self._measured[rows_ago] = self._measure(rows_ago)
        return self._measured.get(rows_ago)


class _Measures(Sequence[Any]):
    """The column of one measure."""

    def __init__(self, collector: Collector, name: str) -> None:
        self._collector, self._name = collector, name

    def __len__(self) -> int:
        return len(self._collector.model_vars["ticks"])

    def __getitem__(self, index: Any) -> Any:
        rows = range(len(self))
        if isinstance(index, slice):
            return [self[row] for row in rows[index]]
        return getattr(self._collector.description(rows[-1] - rows[index]), self._name, None)
