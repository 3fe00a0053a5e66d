"""Writing files whole or not at all."""

import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO


def check_writable(path: Path, *, overwrite: bool) -> None:
    """Refuse, before any work is done, an output that can't or shouldn't be written."""
    if path.is_dir():
        raise ValueError(f"{path} is a folder: give a file name.")
    if not path.parent.is_dir():
        raise ValueError(f"The folder {path.parent} does not exist: make it first.")
    if path.is_file() and not overwrite:
        raise ValueError(f"{path} exists. Choose another name, or pass --overwrite.")
    if not os.access(path if path.exists() else path.parent, os.W_OK):
        raise ValueError(f"{path} can't be written: choose another place.")


@contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """Write beside `path`, and take its place only once all is written."""
    check_writable(path, overwrite=True)
    if path.exists() and not path.is_file():  # a pipe or a device must stay what it is
        with path.open("wb") as file:
            yield file
        return
    path = path.resolve()
    draft = path.with_name(f".fur-mesa-{secrets.token_hex(4)}.part")
    try:
        with draft.open("xb") as file:
            yield file
        if path.exists():
            draft.chmod(path.stat().st_mode)
        draft.replace(path)
    except OSError as error:
        if error.filename == str(draft):
            error.filename = str(path)  # the name that the user gave
        raise
    finally:
        draft.unlink(missing_ok=True)
