"""The flat skin's bookkeeping and array engine, with a body in place of the rectangle."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from fur_mesa.bodies.animals import SHAPES
from fur_mesa.bodies.walking import Table
from fur_mesa.bodies.world import BodyWorld, NotFlat
from fur_mesa.engines.agents import AgentEngine
from fur_mesa.engines.array import ArrayEngine
from fur_mesa.engines.interface import Engine
from fur_mesa.patterns import drawing
from fur_mesa.runs.run import Run
from fur_mesa.runs.state import State


class BodyRun(Run):
    world: Any

    def __init__(self, world: BodyWorld, *arguments: Any) -> None:
        self.world = world
        super().__init__(*arguments)

    def _make_world(self, *corner: int | None) -> Any:
        return self.world

    def _make_skin(self, threads: int | None) -> Engine:
        if self._model.engine == "agents":
            return AgentEngine(self._model, self.shape, self.patch_class)
        return BodyArrayEngine(self._model, self.shape)

    def _world_settings(self) -> dict[str, Any]:
        shape = self.world.shape
        return {
            "body": shape.name if SHAPES.get(shape.name) == shape else shape,
            "size": self.world.size,
        }

    @property
    def shape(self) -> tuple[int, ...]:
        return (self.world.size,)

    def ellipses(self, *radii: float) -> Any:
        return self.world.ellipses(*radii)

    def restore(self, state: State) -> None:
        if state.neighborhood.world != self.world:
            raise ValueError("This moment is of another skin. Use a model with its body and size.")
        super().restore(state)

    def describe(self, colors: Any = None) -> Any:
        raise NotFlat("rows and columns to measure")

    def _repr_png_(self) -> bytes:
        return drawing.png(self._model.picture(pixels=640))


class BodyArrayEngine(ArrayEngine):
    """It counts through a table of neighbours, since no two patches have theirs in one pattern."""

    _table: Table

    def __init__(self, model: Any, shape: Any) -> None:
        self._model, self._shape, self._clock = model, shape, 0

    def _build(self, neighborhood: Any, *, keep_colors: bool) -> None:
        self._table = neighborhood.table()
        if not keep_colors:
            self.paint(np.zeros(self._shape, bool), np.zeros(self._shape, bool))

    def _pick(self, ratio: float, tie: str) -> Sequence[int]:
        colors, spare = self._colors.view(bool), self._spare.view(bool)
        differences = self._table.differences(colors, ratio)
        on_a_tie = spare if self._painted and tie == "netlogo" else colors
        new = np.where(differences == 0, on_a_tie, differences > 0)
        counts = [int(np.count_nonzero(one)) for one in (new > colors, new != colors, new != spare)]
        spare[:] = new
        return counts

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_table": None}  # a copy shares it, and a pickle stays small

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, _table=state["neighborhood"].table())
