"""Asking each patch of a set: `with`, `count`, `any?`, `all?` and `of`.

The patches answer all at once, as an array, unless NetLogo's result depends on whose turn it is.
`scope` is always a `primitives.Scope`.
"""

from contextlib import suppress
from typing import Any

import numpy as np

from fur_mesa.netlogo.behaviorspace.language.patches import ONE_OF_EACH, Patches
from fur_mesa.netlogo.behaviorspace.language.syntax import Call, LogoError, calls, reads


def each(scope: Any, block: Any, among: Patches) -> Any:
    """A block's value for each patch. As in NetLogo, with no patches it is not run."""
    if not among.size:
        return np.zeros(0, bool)
    if _draws_numbers(scope, block):
        return np.array([scope.among(among.one(i)).value(block) for i in range(among.size)])
    values = scope.among(among).value(block)
    return values if isinstance(values, np.ndarray) else np.full(among.size, values)


def those_with(scope: Any, among: Call, test: Any) -> Patches:
    found = scope.value(among)
    return found.where(each(scope, test, found))


def count(scope: Any, among: Call) -> float:
    if (taken := _colors_taken(scope, among)) is None:
        return float(scope.value(among).size)
    white = scope.workspace.white
    return float(taken[0] * (scope.workspace.world.size - white) + taken[1] * white)


def is_any(scope: Any, among: Call) -> bool:
    """NetLogo stops at the first patch that passes, so later ones neither draw nor fail."""
    if among.word != "with" or _colors_taken(scope, among):
        return count(scope, among) > 0
    source, test = among.inputs
    return _any_passes(scope, test, scope.value(source))


def all_pass(scope: Any, among: Call, test: Any) -> bool:
    return not is_any(scope, Call("with", (among, Call("not", (test,)))))


def values_of(scope: Any, block: Any, among: Call) -> Any:
    """NetLogo lists the values in a random order, which decides how their sum is rounded."""
    found = scope.value(among)
    if scope.patches and not scope.in_commands:  # one list serves all the patches that ask
        return each(scope, block, found)
    try:
        values = None if _draws_numbers(scope, block) else each(scope, block, found)
    except LogoError:
        if not scope.in_commands:
            raise
        values = None  # the draws end at the patch that fails
    if values is None:
        turns = scope.draws.visits(found.size)
        return np.array([scope.among(found.one(i)).value(block) for i in turns])
    if scope.words.isdisjoint(("variance", "standard-deviation")) and _adds_in_any_order(values):
        scope.draws.skip(found.size)
        return values
    return values[scope.draws.order(found.size)]


def _draws_numbers(scope: Any, block: Any) -> bool:
    """Whether each patch that runs the block uses up some of the run's random numbers."""
    return scope.in_commands and any(calls(block, "of"))


def _any_passes(scope: Any, test: Any, among: Patches) -> bool:
    if _draws_numbers(scope, test):
        return any(scope.among(among.one(i)).value(test) for i in range(among.size))
    try:
        return bool(each(scope, test, among).any())
    except LogoError:
        if among.size == 1:
            raise
    return any(_any_passes(scope, test, half) for half in among.halves())


def _adds_in_any_order(values: Any) -> bool:
    """Whole numbers do, and so does one fraction among zeros, as in a list of colours."""
    if not len(values) or ((values == 0) | (values == values.max())).all():
        return True
    return bool((values == np.floor(values)).all() and np.abs(values).sum() < 2**53)


def _colors_taken(scope: Any, among: Call) -> tuple[bool, bool] | None:
    """Whether a set holds the black patches, and the white, if colour alone decides that.

    Nearly every experiment counts such a set at every step, and the engine has that count already.
    """
    if among.word != "with":
        return (True, True) if among.word == "patches" else None
    known = scope.workspace.colors_taken
    if among not in known:
        source, test = among.inputs
        known[among] = None
        if (taken := _colors_taken(scope, source)) and reads(test) <= {"pcolor"}:
            with suppress(LogoError):
                black, white = each(scope, test, ONE_OF_EACH).tolist()
                known[among] = taken[0] and black, taken[1] and white
    return known[among]
