"""What differs between Mesa's versions, and the parts that Mesa 4 removes, in one place."""

import mesa
from mesa.space import MultiGrid

__all__ = ["Model", "MultiGrid", "let_go_of"]


class Model(mesa.Model):
    """A Mesa model that can still be stepped after a step has raised."""

    def _wrapped_step(self) -> None:
        try:
            super()._wrapped_step()
        except BaseException:
            # Mesa 3.5 books each step at the end of the one before, so it has booked none.
            if schedule := getattr(self, "_default_schedule", None):
                schedule.pause()
                schedule.resume()
            raise


def let_go_of(model: mesa.Model) -> None:
    """Let a model be freed once discarded. Mesa 3.3 holds every model that has made an agent."""
    getattr(mesa.Agent, "_ids", {}).pop(model, None)
