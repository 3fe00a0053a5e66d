import os

import pytest
from processes import ending, posix_only, python

from fur_mesa.processes import pool

# The workers are all but always in the middle of sending a result when they are stopped.
PROGRAM = """
from contextlib import suppress
from fur_mesa.processes.workers import run_all

for _ in range(12):
    work = run_all(bytes, [2**24] * 99, total=99, batch=1, workers=2)
    with suppress(KeyboardInterrupt), work as results:
        print(len(next(results)))
        raise KeyboardInterrupt
"""


@posix_only
def test_workers_can_be_stopped_while_they_send():
    with python("-c", PROGRAM) as process:
        assert ending(process) == (0, "16777216\n" * 12, "")


def test_an_error_comes_with_its_traceback_and_a_death_is_an_error(monkeypatch):
    monkeypatch.setattr(pool, "start_method", lambda: "spawn")  # as on Windows and on a Mac
    with pool.processes(1) as (submit, _):
        with pytest.raises(ValueError, match="invalid literal") as caught:
            submit(int, "x").result()
        assert "Traceback" in str(caught.value.__cause__)
        assert submit(len, bytes(2**22)).result() == 2**22
        for call in ((os._exit, 1), (abs, 1)):
            with pytest.raises(ChildProcessError, match="A worker process died"):
                submit(*call).result()


def test_a_script_without_the_guard_is_told_of_it(folder):
    (folder / "script.py").write_text("""
from fur_mesa.processes import pool
pool.start_method = lambda: "spawn"
with pool.processes(1) as (submit, _):
    submit(len, bytes(2**22)).result()
""")
    with python("script.py") as process:
        status, _, errors = ending(process)
    assert status == 1 and "start the work under" in errors.splitlines()[-1]
