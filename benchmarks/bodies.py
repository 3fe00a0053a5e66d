"""Whole animals of 60,000 patches, each against the time or the memory that it may take."""

import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from statistics import median

from benchmarks.measure import duration, peak_bytes, report, seconds
from fur_mesa.bodies import BodyModel


def main() -> None:
    command("zebra", "horse")  # compiles
    for preset, body, allowed in (("zebra", "horse", 10), ("adult-leopard", "cat", 30)):
        taken, peak = command(preset, body)
        within(f"{preset} on a {body}, from command to picture", taken, allowed)
    report("its peak memory", f"{peak / 1e6:,.0f} MB", "1,500 MB", peak / 1.5e9, most=1)

    for preset in ("adult-leopard", "zebra"):
        model = BodyModel.from_preset(preset, seed=1, engine="array")
        within(f"a tick of the {preset}", median(seconds(model.step) for _ in range(10)), 0.1)
    model.picture()
    within("a frame", median(seconds(model.picture) for _ in range(20)), 0.02)
    within("a turn", median(seconds(partial(model.picture, n)) for n in range(0, 360, 20)), 0.15)
    within("another thread's longest wait, while a giraffe is made", longest_wait(), 0.15)


def within(work: str, taken: float, allowed: float) -> None:
    report(work, duration(taken), duration(allowed), taken / allowed, most=1)


def command(preset: str, body: str) -> tuple[float, int]:
    with tempfile.TemporaryDirectory() as folder:
        start = time.perf_counter()
        peak = peak_bytes(
            *("-m", "fur_mesa", "run", "--preset", preset, "--body", body, "--seed", "1"),
            *("--no-progress", "--out", f"{folder}/animal.png"),
        )
        return time.perf_counter() - start, peak


def longest_wait() -> float:
    """How long Python's lock is held at a time, which is what other visitors of a page feel."""
    with ThreadPoolExecutor(1) as pool:
        making = pool.submit(lambda: BodyModel.from_preset("giraffe", engine="array").picture())
        waits = []
        while not making.done():
            waits.append(seconds(partial(time.sleep, 0.001)))
        making.result()
    return max(waits)
