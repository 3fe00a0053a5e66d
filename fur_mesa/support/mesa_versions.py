"""What differs between Mesa's versions, and the parts that Mesa 4 removes, in one place."""

from typing import Any

import mesa
from mesa.space import MultiGrid

from fur_mesa.support.batch_run import SeedSparingSignature

__all__ = ["Model", "MultiGrid"]


class Model(mesa.Model):
    """A Mesa model that is freed once discarded, and can be stepped after a step has raised."""

    __signature__ = SeedSparingSignature()
    agents_made = 0

    def register_agent(self, agent: mesa.Agent) -> None:
        self.agents_made += 1
        # Mesa 3.3 numbers agents through a global table, which would hold this model for ever.
        if getattr(mesa.Agent, "_ids", {}).pop(self, None):
            agent.unique_id = self.agents_made
        super().register_agent(agent)

    def _wrapped_step(self, *args: Any, **kwargs: Any) -> None:
        try:
            super()._wrapped_step(*args, **kwargs)
        except BaseException:
            # Mesa 3.5 books each step at the end of the one before, so it has booked none.
            # Its 3.5.0 has no public way to book one.
            if (schedule := getattr(self, "_default_schedule", None)) and schedule.is_active:
                if schedule._current_event:
                    schedule._current_event.cancel()
                schedule._schedule_next(self.time + 1)
            raise
