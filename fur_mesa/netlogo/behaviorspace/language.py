"""The few NetLogo commands and reporters that experiments on Fur use. Nothing else is accepted.

A parsed reporter is a number, a truth value, a name, or a tuple (operator, operands...).
"""

import math
import operator
import re
from collections.abc import Callable
from typing import Any

from fur_mesa.netlogo.text import COLOR_NUMBERS
from fur_mesa.parameters import SLIDERS, dashed

Reporter = Any
Command = tuple[str, Reporter]  # a name, and the argument of random-seed

MAX_WORDS = 200
_NAMES = {"ticks", "behaviorspace-run-number", *map(dashed, SLIDERS)}
_CONSTANTS = {"true": True, "false": False, **COLOR_NUMBERS}
_NUMBER = re.compile(r"-?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?", re.ASCII)
_SUPPORTED = (
    "Supported: setup, restart, go, random-seed N; ticks, the sliders, count patches, "
    "count patches with [pcolor = white], arithmetic and comparisons, with spaces round operators."
)

# operator: (precedence, function, type of the operands or None for any one type, type of result)
_INFIX: dict[str, tuple[int, Callable[[Any, Any], Any], type | None, type]] = {
    "and": (1, operator.and_, bool, bool),
    "or": (1, operator.or_, bool, bool),
    "xor": (1, operator.xor, bool, bool),
    "=": (2, operator.eq, None, bool),
    "!=": (2, operator.ne, None, bool),
    "<": (3, operator.lt, float, bool),
    ">": (3, operator.gt, float, bool),
    "<=": (3, operator.le, float, bool),
    ">=": (3, operator.ge, float, bool),
    "+": (4, operator.add, float, float),
    "-": (4, operator.sub, float, float),
    "*": (5, operator.mul, float, float),
    "/": (5, operator.truediv, float, float),
    "mod": (5, lambda a, b: a - math.floor(a / b) * b, float, float),
    "^": (6, math.pow, float, float),
}


def parse_reporter(text: str, *, condition: bool = False) -> Reporter:
    parser = _Parser(text)
    reporter = parser.typed(parser.expression(), bool if condition else None)
    if parser.words:
        raise parser.unsupported(parser.take())
    return reporter


def parse_commands(text: str) -> list[Command]:
    parser, commands = _Parser(text), []
    while parser.words:
        if (word := parser.take()) not in ("setup", "restart", "go", "random-seed"):
            raise parser.unsupported(word)
        seed = parser.typed(parser.expression(), float) if word == "random-seed" else None
        commands.append((word, seed))
    return commands


def evaluate(reporter: Reporter, lookup: Callable[[str], float]) -> Any:
    """`lookup` gives the value of a name, and the number of "white" and "black" patches."""
    match reporter:
        case str():
            return float(lookup(reporter))
        case ("count", test):
            return float(
                sum(lookup(color) for color in COLOR_NUMBERS if _passes(test, color, lookup))
            )
        case ("not", operand):
            return not evaluate(operand, lookup)
        case (symbol, left, right):
            first = evaluate(left, lookup)
            if (symbol, first) in (("and", False), ("or", True)):
                return first
            second = evaluate(right, lookup)
            try:
                result = _INFIX[symbol][1](first, second)
            except (ArithmeticError, ValueError):
                result = math.nan
            if not math.isfinite(result):
                raise ValueError(f"{first:g} {symbol} {second:g} has no value.")
            return result
    return reporter


def _passes(test: Reporter, color: str, lookup: Callable[[str], float]) -> bool:
    return evaluate(test, lambda name: COLOR_NUMBERS[color] if name == "pcolor" else lookup(name))


def without_comments(text: str) -> str:
    return re.sub(r";.*", "", text).strip()


class _Parser:
    """Precedence climbing. Each step gives a reporter and its type."""

    def __init__(self, text: str) -> None:
        self._quoted = repr(" ".join(text.split())[:80])
        self._in_patch = False
        self.words = re.findall(r"[()\[\]]|[^\s()\[\]]+", without_comments(text).lower())[::-1]
        if len(self.words) > MAX_WORDS:
            raise ValueError(f"{self._quoted} has over {MAX_WORDS} words: shorten it.")

    def unsupported(self, word: str) -> ValueError:
        return ValueError(f"{word[:40]!r} is not supported, in {self._quoted}. {_SUPPORTED}")

    def take(self, expected: str | None = None) -> str:
        if not self.words:
            raise ValueError(f"{self._quoted} ends too soon: complete it.")
        if expected and self.words[-1] != expected:
            raise self.unsupported(self.words[-1])
        return self.words.pop()

    def _skip(self, word: str) -> bool:
        return self.words[-1:] == [word] and bool(self.take())

    def typed(self, parsed: tuple[Reporter, type], expected: type | None) -> Reporter:
        if expected not in (None, parsed[1]):
            if self.words and self.words[-1] not in {*_INFIX, ")", "]"}:
                raise self.unsupported(self.words[-1])
            needed = "true or false" if expected is bool else "a number"
            raise ValueError(f"{self._quoted} needs {needed} where it has something else.")
        return parsed[0]

    def expression(self, above: int = 0) -> tuple[Reporter, type]:
        left = self._operand()
        while self.words and self.words[-1] in _INFIX and _INFIX[self.words[-1]][0] > above:
            symbol = self.take()
            precedence, _, takes, gives = _INFIX[symbol]
            operands = [
                self.typed(o, takes or left[1]) for o in (left, self.expression(precedence))
            ]
            left = (symbol, *operands), gives
        return left

    def _operand(self) -> tuple[Reporter, type]:
        word = self.take()
        if word == "(":
            if self._skip("-"):
                self.words += ["-", "0"]
            inside = self.expression()
            self.take(")")
            return inside
        if word == "not":
            return ("not", self.typed(self._operand(), bool)), bool
        if word == "count" and not self._in_patch:
            return ("count", self._patches()), float
        if word in _CONSTANTS:
            return _CONSTANTS[word], type(_CONSTANTS[word])
        if word in _NAMES or (word == "pcolor" and self._in_patch):
            return word, float
        if _NUMBER.fullmatch(word) and math.isfinite(float(word)):
            return float(word), float
        raise self.unsupported(word)

    def _patches(self) -> Reporter:
        """The test that a set of patches passes."""
        if self._skip("("):
            test = self._patches()
            self.take(")")
        else:
            self.take("patches")
            test = True
        while self._skip("with"):
            self.take("[")
            self._in_patch = True
            test = "and", test, self.typed(self.expression(), bool)
            self._in_patch = False
            self.take("]")
        return test
