"""One version's side of `whole_run`, which runs this file with that version on Python's path.

Each line of input is a call, as JSON. The answer is the seconds of each part, and a digest of the
results.
"""

import gc
import hashlib
import json
import sys
import tempfile
import time
from itertools import pairwise
from pathlib import Path
from typing import Any

from fur_mesa import FurModel
from fur_mesa.patterns import describe
from fur_mesa.sweep import sweep

PARTS = ("construct", "settle", "describe", "restart")


def runs(side: int, engine: str, count: int) -> tuple[dict[str, float], str]:
    times, digest = dict.fromkeys(PARTS, 0.0), hashlib.sha1()
    for seed in range(count):
        model = None
        if count == 1:
            gc.collect()
        marks = [time.perf_counter()]
        model = FurModel(width=side, height=side, seed=seed, engine=engine, stop_when_settled=True)
        marks.append(time.perf_counter())
        model.run_model()
        marks.append(time.perf_counter())
        found = describe(settled := model.colors)
        marks.append(time.perf_counter())
        model.restart()
        marks.append(time.perf_counter())
        for part, (start, end) in zip(PARTS, pairwise(marks), strict=True):
            times[part] += (end - start) / count
        digest.update(repr(found).encode() + settled.tobytes() + model.colors.tobytes())
    return times, digest.hexdigest()


def swept(**parameters: Any) -> tuple[dict[str, float], str]:
    with tempfile.TemporaryDirectory() as folder:
        start = time.perf_counter()
        table = sweep(**parameters, out=Path(folder, "runs.csv"), progress=False)
        each = (time.perf_counter() - start) / len(table)
    return {"a run": each}, hashlib.sha1(table.to_csv().encode()).hexdigest()


if __name__ == "__main__":
    for line in sys.stdin:
        name, keywords = json.loads(line)
        print(json.dumps({"runs": runs, "swept": swept}[name](**keywords)), flush=True)
