from processes import ending, posix_only, python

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
