import importlib.metadata

import pytest
from helpers import command
from processes import ending, fur_mesa, posix_only, python

from fur_mesa import __version__
from fur_mesa.cli import main

pytestmark = pytest.mark.usefixtures("folder")

HELP = """
import sys
from fur_mesa.cli import main

for arguments in (["--help"], ["--version"], *([name, "--help"] for name in sys.argv[1:])):
    assert main(arguments, standalone_mode=False) == 0
sys.exit(" ".join({"mesa", "numba", "pandas", "scipy", "solara"} & {*sys.modules}) or 0)
"""
# Ctrl-C comes at the first call of a function in a file whose name holds the given word.
CTRL_C = """
import os, signal, sys, threading
from fur_mesa.__main__ import main

def watch(frame, event, _):
    if word in frame.f_code.co_filename and frame.f_code.co_name.startswith(function):
        sys.settrace(None)
        os.kill(os.getpid(), signal.SIGINT)

word, function = sys.argv.pop(1).split(":")
threading.settrace(watch)
sys.settrace(watch)
main()
"""


def test_help_and_version_need_no_mesa():
    with python("-c", HELP, *main.commands) as process:
        status, printed, errors = ending(process)
    assert (status, errors) == (0, "")
    assert "fur-mesa, version " in printed
    for name in ("app", "run", "fit", "sweep", "compare", "behaviorspace"):
        assert f"\n  {name} " in command("--help")
        assert f" {name} [OPTIONS]" in printed


@posix_only
@pytest.mark.parametrize(
    ("moment", "arguments"),
    [
        ("click:<module>", "--help"),
        ("numpy:<module>", "--help"),
        ("/mesa/:<module>", "run"),
        ("executionengine:_raw_object_cache", "run --no-progress"),  # called by LLVM, compiling
        ("executionengine:_raw_object_cache", "sweep --no-progress --out a.csv"),
    ],
)
def test_ctrl_c_is_quiet_while_importing_and_compiling(folder, moment, arguments):
    with python("-c", CTRL_C, moment, *arguments.split(), NUMBA_CACHE_DIR="cache") as process:
        assert ending(process) == (130, "", "\nInterrupted.\n")


def test_an_emptied_cache_is_compiled_again(folder):
    def run():
        with fur_mesa("run", "--seed", 0, "--ticks", 0, NUMBA_CACHE_DIR="cache") as process:
            return ending(process)[:2]

    first = run()
    for path in (indexes := [*folder.rglob("*.nbi")]):
        path.write_bytes(b"")
    assert indexes and first[0] == 0
    assert run() == first


def test_the_version_is_the_packages():
    assert command("--version") == f"fur-mesa, version {__version__}\n"
    assert importlib.metadata.version("fur-mesa") == __version__


def test_an_unexpected_error_says_how_to_get_its_traceback(monkeypatch):
    monkeypatch.setattr("fur_mesa.rules.Rule.engine", lambda *_: {}["lost"])
    said = command("run", status=3)
    assert "KeyError: 'lost'" in said and "FUR_MESA_TRACEBACK=1" in said and "File" not in said
    monkeypatch.setenv("FUR_MESA_TRACEBACK", "1")
    assert "Traceback (most recent call last)" in command("run", status=3)
