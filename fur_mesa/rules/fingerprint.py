"""A short digest of what code does, which comments, docstrings and layout do not change.

It is taken from the classes and functions that are in use, and follows what they refer to. So it
sees an edited file, a replaced method, a helper and a constant alike.
"""

import ast
import dis
import hashlib
import linecache
import sys
import sysconfig
import warnings
from collections.abc import Iterator
from dataclasses import is_dataclass
from functools import cache, cached_property, lru_cache, partial
from importlib.machinery import SourceFileLoader
from pathlib import Path
from types import CodeType, FunctionType, MethodType, ModuleType
from typing import Any

import numpy as np

_PACKAGE = Path(__file__).parents[1]
RULE_FILES = {str(_PACKAGE / f"{name}.py") for name in ("patch", "model", "neighborhood")}
_LIBRARIES = [_PACKAGE, *(Path(sysconfig.get_path(name)) for name in ("stdlib", "purelib"))]
_PLAIN = type(None), bool, int, float, complex, str, bytes, np.generic
_DEFINITIONS = property, cached_property, classmethod, staticmethod
_MESAS = {"_datasets", "observables", "_abc_impl"}  # what its base classes put in a subclass
_NO_EFFECT = {"annotation", "returns", "type_comment", "type_params", "kind"}


def fingerprint(things: list[Any], *, rule_modules: bool = False) -> str:
    """Code in libraries counts by its name alone, and so does ours but for the `rule_modules`."""
    words = "\n".join(_Walk(rule_modules).words(things))
    return hashlib.sha1(words.encode(errors="replace")).hexdigest()[:8]


def names_in(code: CodeType) -> list[str]:
    """The global names, attributes and texts that code uses."""
    texts = (one for part in _parts(code) for one in (*part.co_names, *part.co_consts))
    return sorted({text for text in texts if isinstance(text, str)})


def is_as_written(function: Any) -> bool:
    """Whether a function is one that importing the rule's files would give."""
    code = getattr(function, "__code__", None)
    return bool(code and code.co_filename in RULE_FILES and _source(code))


@cache
def is_users(filename: str) -> bool:
    """Whether a file is neither a library's nor this package's."""
    path = Path(filename)
    in_library = any(map(path.is_relative_to, _LIBRARIES)) or "site-packages" in path.parts
    return not (in_library or filename.startswith("<frozen"))


class _Walk:
    def __init__(self, rule_modules: bool) -> None:
        self._files = RULE_FILES if rule_modules else set()
        self._seen: dict[int, Any] = {}

    def words(self, thing: Any) -> Iterator[str]:
        if isinstance(thing, _PLAIN):
            yield repr(thing)
        elif isinstance(thing, np.ndarray):
            yield f"{thing.shape} {thing.tobytes().hex() if thing.dtype != object else ''}"
        elif id(thing) not in self._seen:
            self._seen[id(thing)] = thing
            for part in self._parts(thing):
                yield from self.words(part)

    def _parts(self, thing: Any) -> list[Any]:
        if isinstance(thing, list | tuple):
            return [*thing]
        if isinstance(thing, dict):
            return [part for item in thing.items() for part in item]
        if isinstance(thing, set | frozenset):
            return sorted(repr(member) for member in thing if isinstance(member, (*_PLAIN, tuple)))
        if isinstance(thing, FunctionType) and self._is_read(thing.__code__.co_filename):
            return self._function(thing)
        if isinstance(thing, type):
            return [part for kind in thing.__mro__ for part in self._members(kind)]
        if isinstance(thing, property):
            return [thing.fget, thing.fset]
        if isinstance(thing, partial):
            return [thing.func, thing.args, thing.keywords]
        if isinstance(thing, cached_property):
            return [thing.func]
        if isinstance(thing, MethodType | classmethod | staticmethod):
            return [thing.__func__]
        if callable(thing) and "__wrapped__" in getattr(thing, "__dict__", ()):
            return [thing.__wrapped__]
        # Our own fingerprint must not depend on what a version of some library calls a thing.
        return [] if self._files else [getattr(thing, "__name__", type(thing).__name__)]

    def _function(self, function: FunctionType) -> list[Any]:
        code, known = function.__code__, function.__globals__
        parts: list[Any] = [_source(code) or _instructions(code)]
        parts += [function.__defaults__, function.__kwdefaults__]
        for name, cell in zip(code.co_freevars, function.__closure__ or (), strict=True):
            if name != "__class__":  # which `super()` uses
                parts.append(_contents(cell))
        names = sorted({name for part in _parts(code) for name in part.co_names})
        for name in (name for name in names if name in known):
            if not isinstance(module := known[name], ModuleType):
                parts.append(known[name])
            elif self._is_read(getattr(module, "__file__", None) or "<frozen>"):
                parts += [vars(module)[name] for name in names if name in vars(module)]
        return parts

    def _members(self, kind: type) -> list[Any]:
        """A class's own methods and values, without those that Python or a library has put in."""
        module = sys.modules.get(kind.__module__)
        file = getattr(module, "__file__", None) or "<notebook>"
        if kind.__module__ in sys.builtin_module_names or not self._is_read(file):
            return []
        members = []
        for name, value in sorted(vars(kind).items()):
            if isinstance(value, FunctionType):
                is_own = not (name.startswith("__") and is_dataclass(kind))
            elif file in self._files:
                is_own = isinstance(value, _DEFINITIONS) or (
                    name[0] != "_" and isinstance(value, _PLAIN)
                )
            else:
                is_own = not name.startswith("__") and name not in _MESAS
            members += [name, value] if is_own else []
        return members

    def _is_read(self, filename: str) -> bool:
        return filename in self._files or is_users(filename)


def _contents(cell: Any) -> Any:
    try:
        return cell.cell_contents
    except ValueError:  # it is not set yet
        return None


def _parts(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _parts(constant)


@lru_cache(maxsize=1024)
def _source(code: CodeType) -> str | None:
    """A function's syntax, which is the same on every Python, if its file still holds this code."""
    linecache.checkcache(code.co_filename)
    codes, functions = _read(code.co_filename, "".join(linecache.getlines(code.co_filename)))
    return functions.get((code.co_firstlineno, code.co_name)) if code in codes else None


@lru_cache(maxsize=16)
def _read(filename: str, text: str) -> tuple[set[CodeType], dict[tuple[int, str], str]]:
    try:
        with warnings.catch_warnings(action="ignore"):
            tree = ast.parse(text)
            codes = {*_parts(compile(tree, filename, "exec", dont_inherit=True))}
            # An earlier build of this Python may have compiled ours a little differently.
            if filename in RULE_FILES and (cached := SourceFileLoader("", filename).get_code("")):
                codes |= {*_parts(cached)}
    except (OSError, SyntaxError, ValueError):
        return set(), {}
    return codes, {
        (min([node.lineno, *(one.lineno for one in node.decorator_list)]), node.name): _syntax(node)
        for node in ast.walk(tree)
        if isinstance(node, ast.FunctionDef)
    }


def _syntax(node: Any) -> str:
    if isinstance(node, list):
        return "[" + ",".join(_syntax(one) for one in node if not _is_text(one)) + "]"
    if not isinstance(node, ast.AST):
        return repr(node)
    if isinstance(node, ast.JoinedStr):  # Pythons cut the text between its fields differently
        texts = (it.value if isinstance(it, ast.Constant) else _syntax(it) for it in node.values)
        return "f" + "".join(map(str, texts))
    fields = (value for name, value in ast.iter_fields(node) if name not in _NO_EFFECT)
    return f"{type(node).__name__}({','.join(map(_syntax, fields))})"


def _is_text(node: Any) -> bool:
    return isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)


def _instructions(code: CodeType) -> str:
    """For code without a file, or a lambda. These differ between versions of Python."""
    steps = (step for part in _parts(code) for step in dis.get_instructions(part))
    return repr([(step.opname, _argument(step.argval)) for step in steps])


def _argument(value: Any) -> Any:
    if isinstance(value, frozenset):
        return sorted(map(repr, value))
    return value.co_name if isinstance(value, CodeType) else value
