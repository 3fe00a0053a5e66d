"""Running counts of each patch's activators and inhibitors.

Few patches change colour in a tick. So instead of every patch counting its neighbours, a patch
that has changed tells them, as a cell that starts or stops secreting would. That is right only
while each patch is on the lists of those on its own, so the tally gives up once a list is edited.
"""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import compress, count
from operator import ne
from typing import Any

from fur_mesa.patch import BLACK, Patch


class Tally:
    """Keeps `_activators` and `_inhibitors` on each patch, and is its `_tally`."""

    def __init__(self, patches: list[Patch]) -> None:
        self.is_current = False
        self.lists_are_intact = True
        self._patches = patches
        self._inner: list[Neighbors] = []
        self._ring: list[Neighbors] = []
        self._told: list[Any] | None = None  # the colours that the counts are of

    def lists(self, inner: Iterable[Patch], ring: Iterable[Patch]) -> tuple[Any, Any]:
        """The next patch's two lists, made so that an edit is noticed."""
        pair = Neighbors(inner), Neighbors(ring)
        pair[0].tally = pair[1].tally = self
        self._inner.append(pair[0])
        self._ring.append(pair[1])
        return pair

    def can_be_trusted(self) -> bool:
        """Whether every patch still has the lists that it was given, unedited."""
        if not self.lists_are_intact:
            return False
        for patch, inner, ring in zip(self._patches, self._inner, self._ring, strict=True):
            if patch.inner_neighbors is not inner or patch.ring_neighbors is not ring:
                return False
        return True

    @contextmanager
    def current(self, colors: list[Any]) -> Iterator[None]:
        """Let the patches use their counts, for as long as they keep these colours."""
        self._update(colors)
        try:
            self.is_current = True
            yield
        finally:
            self.is_current = False

    def _update(self, colors: list[Any]) -> None:
        """Bring the counts up to these colours, whether a tick or a user brought them about."""
        told, self._told = self._told, None  # if this is interrupted, the next one starts over
        if told is None:
            told = [BLACK] * len(colors)
            for patch in self._patches:
                patch._tally, patch._activators, patch._inhibitors = self, 0, 0
        if told != colors:
            for i in compress(count(), map(ne, told, colors)):
                change = bool(colors[i]) - bool(told[i])
                for patch in self._inner[i]:
                    patch._activators += change
                for patch in self._ring[i]:
                    patch._inhibitors += change
        self._told = colors

    def release(self) -> None:
        """Let go of the lists, which would otherwise wait for the garbage collector."""
        self.lists_are_intact, self._inner, self._ring = False, [], []

    def __reduce__(self) -> tuple[Any, ...]:
        return Tally, ([],)  # a copied engine makes its own


def _noticed(edit: Any) -> Any:
    def method(self: "Neighbors", *arguments: Any) -> Any:
        self.tally.lists_are_intact = False
        return edit(self, *arguments)

    return method


class Neighbors(list[Patch]):
    """A list that tells its tally when it gains or loses a patch."""

    __slots__ = ("tally",)
    tally: Tally

    append, extend, insert = map(_noticed, (list.append, list.extend, list.insert))
    remove, pop, clear = map(_noticed, (list.remove, list.pop, list.clear))
    __setitem__, __delitem__ = map(_noticed, (list.__setitem__, list.__delitem__))
    __iadd__, __imul__ = map(_noticed, (list.__iadd__, list.__imul__))

    def __reduce_ex__(self, protocol: Any) -> tuple[Any, ...]:
        return list, (), None, iter(self)  # a copy is a plain list
