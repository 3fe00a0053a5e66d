"""Running a program in a process of its own, without the seconds that a new Python takes to load.

The process is forked from one that has loaded the libraries, and nothing of the package. Windows
can't fork, and starts a new Python. For signals, pipes and the environment, see processes.py.
"""

import gc
import multiprocessing
import os
import re
import runpy
import secrets
import signal
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from chance import repeatable

START_METHOD = "spawn" if os.name == "nt" else "forkserver"
_CONTEXT = multiprocessing.get_context(START_METHOD)
_CONTEXT.set_forkserver_preload(
    [
        *("mesa", "matplotlib.pyplot", "scipy.fft", "scipy.ndimage", "PIL.Image", "click"),
        *("altair", "ipykernel.kernelbase", "ipywidgets", "starlette.applications", "uvicorn"),
        # Numba loads these at its first call, even if it then finds the code in its cache.
        *(f"numba.np.{part}" for part in ("arraymath", "linalg", "npdatetime", "polynomial")),
        *(f"numba.np.random.{part}" for part in ("generator_core", "generator_methods")),
        *(f"numba.cpython.{part}" for part in ("unicode", "charseq", "randomimpl", "setobj")),
        *("numba.typed.typeddict", "numba.typed.typedlist", "numba.np.npyimpl"),
    ]
)


def start(arguments, printed, errors, path=None, environment=None):
    """Start `python ARGUMENTS`, for a script or `-m MODULE`, with its output going to two files.

    `path` is a folder to import from before all others, in which no bytecode is left.
    """
    how = [*map(str, arguments)], printed, errors, path, environment or {**os.environ}
    (process := _CONTEXT.Process(target=_run, args=how)).start()
    return process


def ending_of(*arguments, path=None):
    """Its exit status, stdout and stderr."""
    with TemporaryDirectory() as folder:
        streams = Path(folder, "stdout"), Path(folder, "stderr")
        process = start(arguments, *streams, path)
        try:
            process.join(600)
            return process.exitcode, *(stream.read_text("utf-8") for stream in streams)
        finally:
            process.kill()


def output_of(*arguments):
    """What it prints. It must succeed."""
    status, printed, errors = ending_of(*arguments)
    assert status == 0, f"{arguments} ended with {status}:\n{errors[-3000:]}"
    return printed


def check_program(script, prints):
    """It prints what matches the pattern, and saves a picture if it names one after itself."""
    output, picture = output_of(script), f"{script.stem}.png"
    assert re.search(prints, output), output
    assert Path(picture).exists() == (f'"{picture}"' in script.read_text("utf-8"))


def _run(arguments, printed, errors, path, environment):
    gc.freeze()  # or the collector would walk the libraries, and so copy all their pages
    os.environ.clear()
    os.environ.update(environment)
    secrets.randbelow = repeatable("")
    if path:
        assert "fur_mesa" not in sys.modules
        sys.path.insert(0, str(path))
        sys.dont_write_bytecode = True
    for stream, path in ((sys.stdout, printed), (sys.stderr, errors)):
        os.dup2(os.open(path, os.O_WRONLY | os.O_CREAT | os.O_APPEND), stream.fileno())
        stream.reconfigure(encoding="utf-8")
    if os.name != "nt":  # our pool blocks signals, and may have been the first to need the server
        signal.pthread_sigmask(signal.SIG_SETMASK, ())
    multiprocessing.set_start_method(None, force=True)  # the program may choose its own
    if arguments[0] == "-m":
        sys.argv = arguments[1:]
        runpy.run_module(arguments[1], run_name="__main__", alter_sys=True)
    else:
        sys.argv = arguments
        sys.path.insert(0, str(Path(arguments[0]).absolute().parent))
        runpy.run_path(arguments[0], run_name="__main__")
