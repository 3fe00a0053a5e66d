"""Keeping costly arrays, for all the models and threads of a process to share."""

from collections.abc import Callable, Hashable
from functools import wraps
from threading import Lock
from typing import Any, TypeVar, cast
from weakref import WeakValueDictionary

import numpy as np

Make = TypeVar("Make", bound=Callable[..., Any])


def shared(megabytes: int) -> Callable[[Make], Make]:
    """Cache a function that gives an object with arrays, and make those read-only.

    Unlike `lru_cache`, it counts memory, and threads that ask for the same thing at once wait
    for one of them to make it. What is still in use elsewhere is never made a second time.
    """

    def decorate(make: Make) -> Make:
        recent: dict[Hashable, Any] = {}  # the oldest first
        alive: WeakValueDictionary[Hashable, Any] = WeakValueDictionary()
        turns: WeakValueDictionary[Hashable, Any] = WeakValueDictionary()
        lock = Lock()

        @wraps(make)
        def get(*key: Hashable) -> Any:
            with lock:
                turn = turns.setdefault(key, Lock())
            with turn:
                if (made := alive.get(key)) is None:
                    made = make(*key)
                    for array in _arrays(made):
                        array.flags.writeable = False
                with lock:
                    recent.pop(key, None)
                    recent[key] = alive[key] = made
                    while _megabytes(recent) > megabytes:
                        del recent[next(iter(recent))]
            return made

        return cast(Make, get)

    return decorate


def _arrays(made: object) -> list[Any]:
    return [value for value in vars(made).values() if isinstance(value, np.ndarray)]


def _megabytes(kept: dict[Hashable, Any]) -> float:
    return sum(array.nbytes for made in kept.values() for array in _arrays(made)) / 1e6
