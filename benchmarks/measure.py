"""Timing, peak memory, and the rows of the report."""

import math
import subprocess
import sys
import time
from collections.abc import Callable
from typing import Any

import psutil


def seconds(work: Callable[[], Any]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def best(*trials: Callable[[], float], rounds: int) -> list[float]:
    """The least result of each trial. They take turns, so that a busy spell hits all alike."""
    results = [[trial() for trial in trials] for _ in range(rounds)]
    return [min(column) for column in zip(*results, strict=True)]


def peak_bytes(*arguments: str) -> int:
    """The most memory that `python arguments` and its workers hold together, sampled each 10 ms."""
    process, peak = psutil.Popen([sys.executable, *arguments], stdout=subprocess.DEVNULL), 0
    while process.poll() is None:
        try:
            peak = max(peak, sum(p.memory_info().rss for p in (process, *process.children())))
        except psutil.NoSuchProcess:
            continue
        time.sleep(0.01)
    assert process.returncode == 0
    return peak


def duration(time: float) -> str:
    return f"{time * 1e6:.0f} µs" if time < 1e-3 else f"{time * 1e3:,.1f} ms"


def report(
    work: str, ours: str, theirs: str, ratio: float, least: float = 0, most: float = math.inf
) -> None:
    target = f"≥ {least}" if least else f"≤ {most}"
    verdict = "met" if least <= ratio <= most else "MISSED"
    shown = f"{ratio:,.0f}" if ratio >= 100 else f"{ratio:.2f}"
    print(f"| {work} | {ours} | {theirs} | {shown} | {target} | {verdict} |", flush=True)
