"""Writing files whole or not at all, and tables row by row."""

import io
import os
import secrets
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, BinaryIO, Self

from fur_mesa.files.reading import PathLike, expanded

STDOUT = "The standard output"  # its name in messages


def check_writable(path: PathLike, *, overwrite: bool) -> None:
    """Refuse, before any work is done, an output that can't or shouldn't be written."""
    path = expanded(path)
    if path.is_dir():
        raise ValueError(f"{path} is a folder: give a file name.")
    if not path.parent.is_dir():
        raise ValueError(f"The folder {path.parent} does not exist: make it first.")
    if path.is_file() and not overwrite:
        raise ValueError(f"{path} exists. Choose another name, or pass --overwrite.")
    needed = [path] if path.exists() else []
    if not is_stream(path):
        needed.append(_real(path).parent)  # for the draft
    if not all(os.access(place, os.W_OK) for place in needed):
        raise ValueError(f"{path} can't be written: choose another place.")


def check_distinct(paths: Iterable[PathLike | None]) -> None:
    """Refuse files of which one would replace another."""
    seen = set()
    for path in map(expanded, filter(None, paths)):
        if _real(path) in seen and not is_stream(path):
            raise ValueError(f"{path} is named twice: give each file a name of its own.")
        seen.add(_real(path))


def is_stream(path: Path) -> bool:
    """Whether this is a pipe or a device, which can't be replaced or read back."""
    return path.exists() and not path.is_file()


@contextmanager
def replacing(path: PathLike) -> Iterator[BinaryIO]:
    """Write beside `path`, and take its place only once all is written."""
    path = expanded(path)
    check_writable(path, overwrite=True)
    if is_stream(path):
        with _naming(path), _Checked(io.FileIO(path, "w")) as file:
            yield file
        return
    target = _real(path)
    draft = target.with_name(f".fur-mesa-{secrets.token_hex(4)}.part")
    try:
        with _naming(path, draft):
            with _Checked(io.FileIO(draft, "x")) as file:
                yield file
            if target.exists():
                draft.chmod(target.stat().st_mode)
            draft.replace(target)
    finally:
        with suppress(OSError):
            draft.unlink()


class RowWriter:
    """A file that grows as the work goes on, and always ends with a whole row.

    It begins with `start`, but takes the place of an older file only with its first row, so work
    that fails at once costs nothing. With no `start` it adds to the file that is there.
    With no `path` it prints.
    """

    def __init__(self, path: PathLike | None, start: bytes | None) -> None:
        self.count = 0  # of the writes that are in the file
        self._path = None if path is None else expanded(path)
        self._start = start
        self._file: Any = None

    def __enter__(self) -> Self:
        return self

    def write(self, rows: bytes) -> None:
        """Add one or more rows: all of them or, if the disk is full or a signal comes, none."""
        with _naming(self._path or STDOUT):
            if self._file:
                self._append(rows)
            elif self._path and self._start is not None and not is_stream(self._path):
                with replacing(self._path) as file:
                    file.write(self._start + rows)
                self._file = io.FileIO(self._path, "a")
            else:
                self._file = io.FileIO(self._path, "a") if self._path else sys.stdout.buffer
                self._append((self._start or b"") + rows)
        self.count += bool(rows)

    def _append(self, data: bytes) -> None:
        size = self._file.tell() if self._path and self._file.seekable() else None
        try:
            while data:  # a full disk first takes a part, and complains only at the next write
                data = data[self._file.write(data) :]
            self._file.flush()
        except BaseException:
            if size is not None:
                with suppress(OSError):
                    self._file.truncate(size)
            raise

    def __exit__(self, failure: type[BaseException] | None, *_: object) -> None:
        if not self._file and not failure:
            self.write(b"")
        if self._file and self._path:
            with _naming(self._path):
                self._file.close()


class _Checked(io.BufferedWriter):
    """Hides its descriptor: given one, Pillow and NumPy write to it and can miss a short write."""

    def fileno(self) -> int:
        raise io.UnsupportedOperation("fileno")


def _real(path: Path) -> Path:
    return Path(os.path.realpath(path))  # Path.resolve raises RuntimeError on a loop of links


@contextmanager
def _naming(name: Path | str, draft: Path | None = None) -> Iterator[None]:
    """Make the system's errors name the file as the user did."""
    try:
        yield
    except OSError as error:
        if error.errno and str(error.filename) in ("None", str(draft)):
            error.filename = str(name)
        raise
