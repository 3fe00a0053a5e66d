"""A run without a seed draws one. In a test it draws the same every time, so that none is lucky."""

import os
import random
import secrets

_randbelow = secrets.randbelow


def repeatable(name):
    """A stand-in for `secrets.randbelow`, but not in forked workers, who would all draw alike.

    Another SEEDS in the environment gives other seeds, to find a test that needs one of its own.
    """
    draws, process = random.Random(name + os.environ.get("SEEDS", "")), os.getpid()
    return lambda n: draws.randrange(n) if os.getpid() == process else _randbelow(n)
