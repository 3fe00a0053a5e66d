"""Programs in processes of their own, and a disk that fills up."""

import os
import signal
import subprocess
import sys
from contextlib import contextmanager

import pytest

posix_only = pytest.mark.skipif(os.name == "nt", reason="needs POSIX signals and limits")


def _hear_ctrl_c():
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # a background job inherits "ignore"


@contextmanager
def python(*arguments, stdout=subprocess.PIPE, stderr=subprocess.PIPE, **environment):
    """Start Python in a process group of its own, as a shell does. It won't outlive the block."""
    with subprocess.Popen(
        [sys.executable, *map(str, arguments)],
        stdout=stdout,
        stderr=stderr,
        text=True,
        env=os.environ | environment,
        start_new_session=True,
        preexec_fn=None if os.name == "nt" else _hear_ctrl_c,
    ) as process:
        try:
            yield process
        finally:
            process.kill()


def fur_mesa(*arguments, **keywords):
    return python("-m", "fur_mesa", *arguments, **keywords)


def ending(process):
    """Its exit status, stdout and stderr. This waits for any workers too, which share the pipes."""
    printed = process.communicate(timeout=180)
    return process.returncode, *printed


def lines(path):
    return path.read_bytes().count(b"\n") if path.exists() else 0


@contextmanager
def room_for(size):
    """No file can grow past `size` bytes. As on a full disk, the last write is only partly done."""
    import resource

    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    cached, sys.dont_write_bytecode = sys.dont_write_bytecode, True  # or Python leaves a cut .pyc
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, before[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)
        sys.dont_write_bytecode = cached
