"""Running a model for a number of ticks, or until it settles, and saying how it stands."""

from collections.abc import Iterator
from typing import TypeVar

from fur_mesa.parameters import SETTLE_TICKS
from fur_mesa.shims.mesa_versions import Model

AnyModel = TypeVar("AnyModel", bound=Model)


def advance(model: Model, ticks: int | None) -> Iterator[None]:
    """Step `ticks` times or, given None, until the model settles. Yields after each tick."""
    patience = SETTLE_TICKS + sum(stage.after for stage in model.stages)
    for _ in range(patience if ticks is None else ticks):
        if ticks is None and model.status != "changing":
            return
        model.step()
        yield


def finish(model: AnyModel, ticks: int | None) -> AnyModel:
    """As `advance`, for callers that want only the end."""
    for _ in advance(model, ticks):
        pass
    return model


def unrecorded(model: AnyModel) -> AnyModel:
    """For a run whose caller takes its own measures: keep neither Mesa's clock nor rows of data."""
    model.__dict__.pop("step", None)  # the clock's wrapper, in front of the class's own
    model.datacollector.stop()
    return model


def status_text(model: Model) -> str:
    since = "" if model.settled_at is None else f" since tick {model.settled_at}"
    return model.status + since
