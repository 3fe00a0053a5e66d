"""What differs between Mesa's versions, and the parts that Mesa 4 removes, in one place."""

from typing import Any

import mesa
from mesa.space import MultiGrid

from fur_mesa.shims.batch_run import SeedSparingSignature

__all__ = ["Model", "MultiGrid"]


class Model(mesa.Model):
    """A Mesa model that is freed once discarded, and can be stepped after a step has raised."""

    __signature__ = SeedSparingSignature()
    __agents_made = 0
    _fur_ignores_edits = False  # see NetLogoModel

    def __init__(self, rng: int) -> None:
        stepper = _Stepper(self)
        self.step = stepper.own_step  # Mesa puts its clock round whatever `step` is
        super().__init__(rng=rng)
        stepper.mesas_step, self.step = self.step, stepper.step

    def register_agent(self, agent: mesa.Agent) -> None:
        self.__agents_made += 1
        # Mesa 3.3 numbers agents through a global table, which would hold this model for ever.
        # There is no public way to empty it.
        if getattr(mesa.Agent, "_ids", {}).pop(self, None):
            agent.unique_id = self.__agents_made
        super().register_agent(agent)

    @property
    def agents(self) -> Any:
        if self.__agents_made or self.__dict__.get("engine") != "array":
            return super().agents
        return _NoAgents([], random=self.random)

    def reset_rng(self, rng: Any = None) -> None:
        super().reset_rng(rng)
        self.random.seed(rng)

    def reset_randomizer(self, seed: Any = None) -> None:
        """Mesa's older name for `reset_rng`."""
        self.reset_rng(seed)


class _NoAgents(mesa.agent.AgentSet):
    """The agents of a model on the array engine, which would skip a user's phase without a word."""

    def do(self, method: Any, *_: Any, **__: Any) -> Any:
        raise ValueError(f'The array engine has no agents to do {method!r}. Use engine="agents".')

    shuffle_do = do


class _Stepper:
    """What lies on either side of Mesa's clock when a model steps.

    Mesa 3.5 books each step at the end of the one before. After an exception it has booked none,
    and would go on without stepping, so the steps are booked anew.
    """

    mesas_step: Any

    def __init__(self, model: Any) -> None:
        self._model, self._calls = model, 0

    def step(self, *arguments: Any, **keywords: Any) -> None:
        calls = self._calls
        self.mesas_step(*arguments, **keywords)
        if self._calls == calls:  # Ctrl-C fell within Mesa's own lines, last time
            self._counted_step()
            self._book()

    def own_step(self, *arguments: Any, **keywords: Any) -> None:
        self._calls += 1
        try:
            self._model._fur_run.before_step()
            type(self._model).step(self._model, *arguments, **keywords)
        except BaseException:
            self._book()
            raise

    def _counted_step(self) -> None:
        self._model.steps += 1
        self.own_step()

    def _book(self) -> None:
        if hasattr(self._model, "schedule_recurring"):
            from mesa.time import Priority, Schedule

            schedule = Schedule(interval=1.0, start=self._model.time + 1)
            self._booked = self._model.schedule_recurring(
                self._counted_step, schedule, Priority.HIGH
            )
