"""A rule in a file of the user's own: loading it, and pointing to a mistake in it."""

import linecache
import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from importlib.util import decode_source
from pathlib import Path
from types import ModuleType
from typing import Any

from fur_mesa.rules.fingerprint import RULE_FILES, is_users

_PATCH = str(Path(__file__).parents[1] / "patch.py")
_MAX_BYTES = 2**20
_loaded: set[str] = set()


class RuleError(ValueError):
    """A mistake in a user's rule. Its message has the file, the line and the cause."""


def load(path: str | Path) -> Any:
    """Run a Python file, and give the one subclass of `Patch` that it defines."""
    from fur_mesa.patch import Patch

    path = Path(path).expanduser().absolute()
    text, filename = _text(path), str(path)
    module = ModuleType(f"fur_mesa_rule_{len(_loaded)}_{path.stem}".replace(".", "_"))
    module.__file__, sys.modules[module.__name__] = filename, module
    _loaded.add(filename)
    linecache.cache[filename] = len(text), None, text.splitlines(keepends=True), filename
    if str(path.parent) not in sys.path:  # it may import files that lie beside it
        sys.path.append(str(path.parent))
    with pointing_to_mistakes():
        exec(compile(text, filename, "exec", dont_inherit=True), vars(module))

    classes = {one for one in vars(module).values() if isinstance(one, type)}
    own = {one for one in classes if issubclass(one, Patch) and one.__module__ == module.__name__}
    own -= {base for one in own for base in one.__mro__[1:]}
    if len(own) != 1:
        found = ", ".join(sorted(one.__name__ for one in own)) or "none"
        raise ValueError(
            f"{path.name} must define one subclass of Patch, as in `class Mine(Patch):`, and it "
            f"has {found}."
        )
    return own.pop()


@contextmanager
def pickling_by_value(patch_class: type) -> Iterator[None]:
    """Have cloudpickle send a user's classes as they are now, and not just their names."""
    import cloudpickle

    modules = {sys.modules.get(kind.__module__) for kind in patch_class.__mro__}
    own = [one for one in modules if one and is_users(getattr(one, "__file__", None) or "<frozen>")]
    for module in own:
        cloudpickle.register_pickle_by_value(module)
    try:
        yield
    finally:
        for module in own:
            with suppress(ValueError):  # another thread has done it
                cloudpickle.unregister_pickle_by_value(module)


def mistake(error: BaseException) -> str | None:
    """If an error arose in a user's rule: the file and line, the cause, and that line's text."""
    if isinstance(error, RuleError):
        return str(error)
    if isinstance(error, SyntaxError) and error.filename in RULE_FILES | _loaded:
        return _pointer(error, error.filename, error.lineno or 1, error.msg)
    frames = [*traceback.walk_tb(error.__traceback__)]
    for depth, (frame, line) in enumerate(reversed(frames)):
        file = frame.f_code.co_filename
        if file == "<dynamic-code>":  # as cloudpickle calls all that it carries to a worker
            file = frame.f_globals.get("__file__", file)
        # The model's own refusals are no mistakes, and nor is what merely passes through it.
        is_edit = file in RULE_FILES and not depth and not isinstance(error, ValueError)
        if is_edit or file in {_PATCH, *_loaded} or _is_a_users_patch(frame):
            return _pointer(error, file, line, str(error))
    return None


@contextmanager
def pointing_to_mistakes() -> Iterator[None]:
    """Turn an error in a user's rule into a `RuleError`, and leave any other as it is."""
    try:
        yield
    except (MemoryError, RuleError):
        raise
    except Exception as error:
        if not (found := mistake(error)):
            raise
        pointed = RuleError(found)
        for note in getattr(error, "__notes__", ()):
            pointed.add_note(note)
        raise pointed from None


def _is_a_users_patch(frame: Any) -> bool:
    patch = getattr(sys.modules.get("fur_mesa.patch"), "Patch", ())
    is_mesas = frame.f_globals.get("__name__", "").startswith("mesa.")
    return isinstance(frame.f_locals.get("self"), patch) and not is_mesas


def _pointer(error: BaseException, file: str, line: int, cause: str) -> str:
    text = linecache.getline(file, line).strip()
    place = f"{Path(file).name}, line {line}: {type(error).__name__}: {cause}"
    return f"{place}\n    {text}" if text else place


def _text(path: Path) -> str:
    """The file's text, however an editor has saved it."""
    if path.stat().st_size > _MAX_BYTES:
        raise ValueError(f"{path.name} is over 1 MB, so it is no rule. Give a Python file.")
    data = path.read_bytes()
    try:
        is_wide = data[:2] in (b"\xff\xfe", b"\xfe\xff")
        text = decode_source(data.decode("utf-16").encode() if is_wide else data)
    except (SyntaxError, UnicodeError):
        text = data.decode("cp1252", "replace")  # which only comments are likely to show
    if "\0" in text:
        raise ValueError(f"{path.name} is not text, so it is no rule. Give a Python file.")
    return text.replace("\r\n", "\n").replace("\r", "\n")
