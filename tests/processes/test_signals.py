import signal

import pytest
from processes import ending, posix_only, python

pytestmark = posix_only

PROGRAM = """
import signal, time
from fur_mesa.processes.signals import stopping_quietly

def stop():
    signal.raise_signal({number})

class Dying:
    def __del__(self):
        stop()

def in_a_destructor():
    Dying()

def swallowed():
    try:
        stop()
    except BaseException:
        pass

def turned_into_another_error():
    try:
        stop()
    except BaseException as error:
        raise ImportError from error

with stopping_quietly():
    try:
        {how}()
        for _ in range(6000):
            time.sleep(0.01)
        print("went on")
    finally:
        stop()  # `timeout` and some launchers send it twice
        time.sleep(0.1)
        print("cleaned up")
"""


@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM"])
@pytest.mark.parametrize(
    "how", ["stop", "in_a_destructor", "swallowed", "turned_into_another_error"]
)
def test_a_signal_stops_the_work_whatever_becomes_of_its_exception(name, how):
    number = int(getattr(signal, name))
    with python("-c", PROGRAM.format(number=number, how=how)) as process:
        assert ending(process) == (128 + number, "cleaned up\n", "\nInterrupted.\n")
