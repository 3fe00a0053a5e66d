"""The NetLogo primitives that an experiment may use: one line each, and what they do.

Inside a patch's square brackets a value is an array with an entry for each row of `Patches`.
"""

import math
import operator
from collections.abc import Callable, Set
from dataclasses import dataclass
from functools import lru_cache, partial
from typing import Any, NamedTuple

import numpy as np

from fur_mesa.netlogo.behaviorspace.language import patches
from fur_mesa.netlogo.behaviorspace.language.patches import Patches
from fur_mesa.netlogo.behaviorspace.language.syntax import Call, Code, Type, reads
from fur_mesa.netlogo.behaviorspace.language.workspace import Workspace
from fur_mesa.netlogo.text import BOUNDS, spell
from fur_mesa.parameters import SLIDERS, dashed

NUMBER, TRUTH, TEXT, VALUE, PATCHES, LIST, TEST, SLIDER, COMMANDS = Type
BLOCK, NEGATION = "[commands]", "(- x)"  # calls that have no word, so nobody can type these
PREFIX = 10  # how tightly a primitive that stands before its inputs binds them


class Stop(Exception):
    """NetLogo's `stop`."""


@dataclass(slots=True)
class Scope:
    """Where code runs."""

    workspace: Any
    words: Set[str]
    in_commands: bool
    patches: Any = None  # inside their square brackets

    def value(self, tree: Any) -> Any:
        return PRIMITIVES[tree.word].run(self, *tree.inputs) if isinstance(tree, Call) else tree

    def each(self, block: Any, among: Patches) -> Any:
        """A block's value for each row. As in NetLogo, with no patches it is not run."""
        if not (rows := len(among.counts)):
            return np.zeros(0, bool)
        values = Scope(self.workspace, self.words, self.in_commands, among).value(block)
        return values if isinstance(values, np.ndarray) else np.full(rows, values)


def evaluate(code: Code, workspace: Workspace | None = None) -> Any:
    """Run commands or a reporter. What is a runtime error in NetLogo is a ValueError."""
    return Scope(workspace, code.words, code.type is COMMANDS).value(code.tree)


class Primitive(NamedTuple):
    """`run` gets the scope and the inputs' trees. An operator has NetLogo's precedence."""

    gives: Type
    takes: tuple[Type, ...]
    run: Callable[..., Any]
    precedence: int | None = None


def _function(
    gives: Type, function: Callable[..., Any], *takes: Type, precedence: int | None = None
) -> Primitive:
    """A reporter that needs only the values of its inputs."""
    quiet = np.errstate(all="ignore")(function) if gives is NUMBER else function

    def run(scope: Scope, *trees: Any) -> Any:
        inputs = [scope.value(tree) for tree in trees]
        try:
            result = quiet(*inputs)
        except ArithmeticError:
            result = math.nan
        if isinstance(result, np.ndarray) and result.ndim:
            if gives is not NUMBER or np.isfinite(result).all():
                return result
        elif gives is not NUMBER:
            return bool(result) if gives is TRUTH else result
        elif math.isfinite(result):
            return float(result)
        raise ValueError("a calculation has no result, as when a number is divided by zero.")

    return Primitive(gives, takes, run, precedence)


def _operator(precedence: int, gives: Type, function: Callable[..., Any], takes: Type) -> Primitive:
    return _function(gives, function, takes, takes, precedence=precedence)


def _reading(gives: Type, function: Callable[[Workspace], Any]) -> Primitive:
    return Primitive(gives, (), lambda scope: function(scope.workspace))


def _command(method: str, *takes: Type) -> Primitive:
    """A command that is this method of the workspace."""

    def run(scope: Scope, *trees: Any) -> None:
        getattr(scope.workspace, method)(*map(scope.value, trees))

    return Primitive(COMMANDS, takes, run)


def _slider(name: str, workspace: Workspace) -> float:
    return workspace.sliders[name]


def _bound(index: int, workspace: Workspace) -> float:
    return float(workspace.world.bounds[index])


def _variable(name: str, scope: Scope) -> Any:
    return scope.patches.variables[name]


def _choose(scope: Scope, test: Any, yes: Any, no: Any = None) -> Any:
    """Run only the branch that the test picks, for each patch, since the other may be an error."""
    passed = scope.value(test)
    if not isinstance(passed, np.ndarray):
        return scope.value(yes if passed else no)
    first = scope.each(yes, scope.patches.where(passed))
    second = scope.each(no, scope.patches.where(~passed))
    result = np.empty(len(passed), np.result_type(first, second))
    result[passed], result[~passed] = first, second
    return result


def _with(scope: Scope, among: Any, test: Any) -> Patches:
    found = scope.value(among)
    return found.where(scope.each(test, found))


def _count(scope: Scope, among: Call) -> float:
    if (taken := _colors_taken(among)) is None:
        return float(scope.value(among).size)
    white = scope.workspace.white
    return float(taken[0] * (scope.workspace.world.size - white) + taken[1] * white)


@lru_cache(maxsize=256)
def _colors_taken(among: Call) -> tuple[bool, bool] | None:
    """Whether a set holds the black patches, and the white, if colour alone decides that.

    Nearly every experiment counts such a set at every step, and the engine has that count already.
    """
    if among.word != "with":
        return (True, True) if among.word == "patches" else None
    source, test = among.inputs
    if (taken := _colors_taken(source)) is None or reads(test) - {"pcolor"}:
        return None
    try:
        passed = Scope(None, set(), False).each(test, patches.ONE_OF_EACH)
    except ValueError:
        return None
    return taken[0] and bool(passed[0]), taken[1] and bool(passed[1])


def _all(scope: Scope, among: Any, test: Any) -> bool:
    return bool(scope.each(test, scope.value(among)).all())


def _of(scope: Scope, block: Any, among: Any) -> Any:
    found = scope.value(among)
    if scope.in_commands:  # metrics and conditions get a copy of the generator
        scope.workspace.shuffle(found.size, scope.patches.size if scope.patches else 1)
    return np.repeat(scope.each(block, found), found.counts)


def _sum(values: Any) -> float:
    """One by one, as NetLogo adds. NumPy's sum and Python's round differently."""
    return float(values.cumsum()[-1]) if len(values) else 0.0


def _round(number: Any) -> Any:
    below = np.floor(number)
    return below + (number - below >= 0.5)


def _precision(number: Any, places: Any) -> Any:
    places = np.trunc(places)
    scale = np.float_power(10, places)
    rounded = np.floor(number * scale + 0.5) / scale
    return np.where(places >= 17, number, np.where(places > 0, rounded, _round(rounded)))


def _block(scope: Scope, *commands: Call) -> None:
    for command in commands:
        scope.value(command)


def _repeat(scope: Scope, count: Any, block: Call) -> None:
    times = max(0, int(scope.value(count)))
    scope.workspace.spend("rounds of repeat", times)
    for _ in range(times):
        scope.value(block)


def _stop(_: Scope) -> None:
    raise Stop


PRIMITIVES = {
    "setup": _command("setup"),
    "restart": _command("restart"),
    "go": _command("go"),
    "random-seed": _command("random_seed", NUMBER),
    "set": _command("set", SLIDER, NUMBER),
    "clear-all": _command("clear_all"),
    "ca": _command("clear_all"),
    "reset-ticks": _command("reset_ticks"),
    "print": _command("print", VALUE),
    "show": _command("show", VALUE),
    "export-view": _command("export_view", TEXT),
    "export-world": _command("export_world", TEXT),
    "repeat": Primitive(COMMANDS, (NUMBER, COMMANDS), _repeat),
    "if": Primitive(COMMANDS, (TRUTH, COMMANDS), _choose),
    "ifelse": Primitive(COMMANDS, (TRUTH, COMMANDS, COMMANDS), _choose),
    "stop": Primitive(COMMANDS, (), _stop),
    BLOCK: Primitive(COMMANDS, (), _block),
    # The run
    "ticks": _reading(NUMBER, lambda run: run.ticks),
    "behaviorspace-run-number": _reading(NUMBER, lambda run: float(run.number)),
    "behaviorspace-experiment-name": _reading(TEXT, lambda run: run.experiment),
    "world-width": _reading(NUMBER, lambda run: float(run.world.width)),
    "world-height": _reading(NUMBER, lambda run: float(run.world.height)),
    **{name: _reading(NUMBER, partial(_bound, i)) for i, name in enumerate(BOUNDS)},
    **{dashed(name): _reading(NUMBER, partial(_slider, name)) for name in SLIDERS},
    # Patches
    "patches": Primitive(PATCHES, (), lambda scope: scope.workspace.patches(scope.words)),
    "turtles": _reading(PATCHES, lambda _: patches.NOBODY),
    **{name: Primitive(NUMBER, (), partial(_variable, name)) for name in patches.VARIABLES},
    "with": Primitive(PATCHES, (PATCHES, TEST), _with, 12),
    "of": Primitive(LIST, (NUMBER, PATCHES), _of),
    "all?": Primitive(TRUTH, (PATCHES, TEST), _all),
    "any?": Primitive(TRUTH, (PATCHES,), lambda scope, among: _count(scope, among) > 0),
    "count": Primitive(NUMBER, (PATCHES,), _count),
    "sum": _function(NUMBER, _sum, LIST),
    "mean": _function(NUMBER, lambda values: _sum(values) / len(values), LIST),
    "min": _function(NUMBER, lambda values: values.min() if len(values) else math.nan, LIST),
    "max": _function(NUMBER, lambda values: values.max() if len(values) else math.nan, LIST),
    # Numbers and texts
    "precision": _function(NUMBER, _precision, NUMBER, NUMBER),
    "round": _function(NUMBER, _round, NUMBER),
    "floor": _function(NUMBER, np.floor, NUMBER),
    "ceiling": _function(NUMBER, np.ceil, NUMBER),
    "int": _function(NUMBER, np.trunc, NUMBER),
    "abs": _function(NUMBER, abs, NUMBER),
    "sqrt": _function(NUMBER, np.sqrt, NUMBER),
    NEGATION: _function(NUMBER, operator.neg, NUMBER),
    "word": _function(TEXT, lambda *values: "".join(map(spell, values)), VALUE, VALUE),
    "ifelse-value": Primitive(VALUE, (TRUTH, VALUE, VALUE), _choose),
    "not": _function(TRUTH, np.logical_not, TRUTH),
    # Operators
    "^": _operator(9, NUMBER, np.float_power, NUMBER),
    "*": _operator(8, NUMBER, operator.mul, NUMBER),
    "/": _operator(8, NUMBER, operator.truediv, NUMBER),
    "mod": _operator(8, NUMBER, lambda a, b: a - np.floor(a / b) * b, NUMBER),
    "+": _operator(7, NUMBER, operator.add, NUMBER),
    "-": _operator(7, NUMBER, operator.sub, NUMBER),
    "<": _operator(6, TRUTH, operator.lt, NUMBER),
    ">": _operator(6, TRUTH, operator.gt, NUMBER),
    "<=": _operator(6, TRUTH, operator.le, NUMBER),
    ">=": _operator(6, TRUTH, operator.ge, NUMBER),
    "=": _operator(5, TRUTH, operator.eq, VALUE),
    "!=": _operator(5, TRUTH, operator.ne, VALUE),
    "xor": _operator(4, TRUTH, operator.xor, TRUTH),
    "and": Primitive(TRUTH, (TRUTH, TRUTH), lambda scope, a, b: _choose(scope, a, b, False), 4),
    "or": Primitive(TRUTH, (TRUTH, TRUTH), lambda scope, a, b: _choose(scope, a, True, b), 4),
}
