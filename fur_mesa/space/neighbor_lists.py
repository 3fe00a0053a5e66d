"""Lists of patches that know how many of them are white.

Few patches change colour in a tick. So instead of every list counting its patches, a patch that
changes tells the lists that hold it, as a cell that starts or stops secreting would. A list that
has been edited, or that a user has made, counts its patches whenever it is asked.
"""

from collections import UserList
from collections.abc import Iterable
from operator import attrgetter
from typing import TYPE_CHECKING, Any

# The names under which a patch keeps the lists that it tells, and the `Counts` that made them.
_HOLDERS, _COUNTS = "_fur_holders", "_fur_counts"


class Neighbors(list[Any]):
    """A list of patches. `white` is how many of them are not black."""

    __slots__ = ("tally",)  # what the patches have told it
    tally: int

    @property
    def white(self) -> int:
        return _count(self)

    def __reduce_ex__(self, protocol: Any) -> tuple[Any, ...]:
        return Neighbors, (), None, iter(self)  # no patch tells a copy


def _then_counting(edit: Any) -> Any:
    def method(self: Any, *arguments: Any) -> Any:
        self.__class__ = Neighbors
        return edit(self, *arguments)

    return method


class TalliedNeighbors(Neighbors):
    """The same, without the counting. At its first edit it becomes a plain `Neighbors`."""

    __slots__ = ()
    white = vars(Neighbors)["tally"]

    append, extend, insert = map(_then_counting, (list.append, list.extend, list.insert))
    remove, pop, clear = map(_then_counting, (list.remove, list.pop, list.clear))
    __setitem__, __delitem__ = map(_then_counting, (list.__setitem__, list.__delitem__))
    __iadd__, __imul__ = map(_then_counting, (list.__iadd__, list.__imul__))


class _UsersNeighbors(UserList[Any]):
    """A window on a user's own collection, so that later changes to it still count."""

    @property
    def white(self) -> int:
        return _count(self.data)

    def __iter__(self) -> Any:
        return iter(self.data)

    def __getattr__(self, name: str) -> Any:  # such as the methods of Mesa's AgentSet
        if name == "data" or name.startswith("__"):
            raise AttributeError(name)
        return getattr(self.data, name)


class Color:
    """A patch's `color`. With no `__get__`, it is read like any other attribute."""

    if TYPE_CHECKING:

        def __get__(self, patch: Any, owner: type) -> int: ...

    def __set__(self, patch: Any, color: int) -> None:
        attributes = patch.__dict__
        if attributes.get("color") is not color:
            change = bool(color) - bool(attributes.get("color"))
            attributes["color"] = color
            if counts := attributes.get(_COUNTS):
                counts.last_read = None
                if change:
                    for neighbors in attributes[_HOLDERS]:
                        neighbors.tally += change


class NeighborList:
    """One of a patch's two lists. Whatever collection it is given gains `white`."""

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    if TYPE_CHECKING:

        def __get__(self, patch: Any, owner: type) -> Neighbors: ...

    def __set__(self, patch: Any, patches: Any) -> None:
        if not isinstance(patches, Neighbors | _UsersNeighbors):
            own, patches = patches, _UsersNeighbors()
            patches.data = own
        patch.__dict__[self._name] = patches


class Counts:
    """Lists of these patches, which the patches tell from now on in place of any others."""

    last_read: list[int] | None = None  # all the patches' colours, until one of them changes

    def __init__(self, patches: list[Any], lists: Iterable[Iterable[Any]]) -> None:
        self._patches = patches
        self._is_told = all(map(_tells, patches))
        self.lists = [*map(TalliedNeighbors if self._is_told else Neighbors, lists)]
        for patch in patches:
            patch._fur_counts, patch._fur_holders = self, []
        if self._is_told:
            self._connect()

    def _connect(self) -> None:
        for neighbors in self.lists:
            neighbors.tally = 0
            for patch in neighbors:
                patch._fur_holders.append(neighbors)
        for patch in self._patches:
            if patch.color:
                for neighbors in patch._fur_holders:
                    neighbors.tally += 1

    def colors(self) -> list[int]:
        """Each patch's colour. The caller must not change the list."""
        if (colors := self.last_read) is None or not self._is_told:
            colors = self.last_read = [*map(attrgetter("color"), self._patches)]
        return colors

    def release(self) -> None:
        """The lists will be told no more. Any that a user has kept count for themselves."""
        self._is_told = False
        while self.lists:
            self.lists.pop().__class__ = Neighbors


def without_neighbors(patch: Any) -> Any:
    """A patch's attributes, but for the lists that join it to others."""
    lists = ("inner_neighbors", "ring_neighbors", _HOLDERS, _COUNTS)
    attributes = {name: value for name, value in vars(patch).items() if name not in lists}
    state = object.__getstate__(patch)  # a pair, if a subclass has `__slots__`
    return (attributes, state[1]) if isinstance(state, tuple) else attributes


def _tells(patch: Any) -> bool:
    """Not if a subclass has a `color` of its own, or if the patch is still being copied."""
    return isinstance(getattr(type(patch), "color", None), Color) and "color" in vars(patch)


def _count(patches: Iterable[Any]) -> int:
    return len([patch for patch in patches if patch.color])
