"""The model's attributes: settings that are checked, and what its bookkeeping answers for it."""

from typing import TYPE_CHECKING, Any

from fur_mesa.parameters import check


class _Named:
    def __set_name__(self, owner: type, name: str) -> None:
        self.name = name


class Setting(_Named):
    """A slider. It is checked when it is set, and the run is told."""

    if TYPE_CHECKING:  # with no __get__, Python reads the model's own dict, which is much faster

        def __get__(self, model: Any, owner: type) -> Any: ...

    def __set__(self, model: Any, value: object) -> None:
        model.__dict__[self.name] = check(self.name, value)
        if run := model.__dict__.get("_fur_run"):
            run.slider_moved(self.name)


class Fixed(Setting):
    """An attribute that only the constructor sets."""

    def __set__(self, model: Any, value: object) -> None:
        if self.name in model.__dict__:
            raise AttributeError(f"{self.name} is fixed: make a new FurModel({self.name}=...).")
        unknown_seed = self.name == "seed" and value is None
        model.__dict__[self.name] = None if unknown_seed else check(self.name, value)


class FromRun(_Named):
    """The member of the same name of the model's `Run`.

    A subclass may take the name for something of its own. So code that may be handed a user's
    model reads `run_of(model)` instead.
    """

    def __get__(self, model: Any, owner: type) -> Any:
        return self if model is None else getattr(model._fur_run, self.name)

    def __call__(self, model: Any, *arguments: Any, **keywords: Any) -> Any:
        """For `FurModel.describe(model)`, as with any method."""
        return getattr(model._fur_run, self.name)(*arguments, **keywords)


class SetOnRun(FromRun):
    """The same, and setting it sets the run's. What is set before there is a run is not kept."""

    def __set__(self, model: Any, value: object) -> None:
        if run := model.__dict__.get("_fur_run"):
            setattr(run, self.name, value)


class SetUnlessSubclassed(FromRun):
    """Setting it sets the run's. But in a user's subclass, the name may mean something else."""

    def __get__(self, model: Any, owner: type) -> Any:
        if model is not None and self.name in model.__dict__:
            return model.__dict__[self.name]
        return super().__get__(model, owner)

    def __set__(self, model: Any, value: object) -> None:
        if type(model).__module__.startswith("fur_mesa."):
            getattr(model._fur_run, f"set_{self.name}")(value)
        else:
            model.__dict__[self.name] = value
