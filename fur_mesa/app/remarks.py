"""The message beside the coat: what the page has refused, and what the model has warned of."""

import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

from fur_mesa.app import words
from fur_mesa.rules.files import pointing_to_mistakes

_listener: ContextVar[Callable[[str], None] | None] = ContextVar("listener", default=None)


class Remarks:
    def __init__(self) -> None:
        self.message, self.warned = "", set[str]()

    def say(self, *texts: str | None) -> None:
        self.message = " ".join(filter(None, (self.message, *texts)))

    def warn(self, text: str | None) -> None:
        """Only once, since a value is checked again whenever the run is copied."""
        if text and text not in self.warned:
            self.warned.add(text)
            if (said := words.labelled(text)) not in self.message:
                self.say(said)

    @contextmanager
    def telling(self) -> Iterator[None]:
        """What is refused or warned of inside goes to the visitor."""
        try:
            with pointing_to_mistakes(), told_to(self.warn):
                yield
        except ValueError as error:
            self.say(words.why(error))


@contextmanager
def told_to(listener: Callable[[str], None]) -> Iterator[None]:
    """Hand this thread's warnings over. `warnings.catch_warnings` would mix up visitors."""
    if not isinstance(warnings.showwarning, _Shower):
        warnings.showwarning = _Shower(warnings.showwarning)
    # Python gives a warning once, and every visitor needs it.
    warnings.filterwarnings("always", category=UserWarning, module=r"fur_mesa[._]")
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)


class _Shower:
    def __init__(self, usual: Callable[..., None]) -> None:
        self._usual = usual

    def __call__(self, message: Any, category: type[Warning], *where: Any, **more: Any) -> None:
        if category is UserWarning and (listener := _listener.get()):
            listener(str(message))
        else:
            self._usual(message, category, *where, **more)
