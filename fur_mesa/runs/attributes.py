"""The model's sliders and settings, as attributes that are checked when set."""

from typing import TYPE_CHECKING, Any

from fur_mesa.parameters import check


class Setting:
    """A `live` setting changes the rule at the next tick, so settling is judged afresh."""

    def __init__(self, *, live: bool = False) -> None:
        self.live = live

    def __set_name__(self, owner: type, name: str) -> None:
        self.name = name

    if TYPE_CHECKING:  # with no __get__, Python reads the model's own dict, which is much faster

        def __get__(self, model: Any, owner: type) -> Any: ...

    def __set__(self, model: Any, value: object) -> None:
        model.__dict__[self.name] = check(self.name, value)
        if self.live:
            model.unsettle()


class Fixed(Setting):
    """An attribute that only the constructor sets."""

    def __set__(self, model: Any, value: object) -> None:
        if self.name in model.__dict__:
            raise AttributeError(f"{self.name} is fixed: make a new FurModel({self.name}=...).")
        model.__dict__[self.name] = value
