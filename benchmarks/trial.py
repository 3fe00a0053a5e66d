"""One version's side of `whole_run`, which runs this file with that version on Python's path.

Each line of input is a call, as JSON. The answer is the seconds of each phase, and a digest of the
results. The digest leaves out the wavelength and the orientation, which were corrected.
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

PHASES = ("construct", "settle", "describe", "restart")
CORRECTED = ["wavelength", "orientation", "orientation_strength"]


def runs(side: int, engine: str, count: int) -> tuple[dict[str, float], str]:
    times, digest = dict.fromkeys(PHASES, 0.0), hashlib.sha1()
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
        for phase, (start, end) in zip(PHASES, pairwise(marks), strict=True):
            times[phase] += (end - start) / count
        kept = [value for name, value in vars(found).items() if name not in CORRECTED]
        digest.update(repr(kept).encode() + settled.tobytes() + model.colors.tobytes())
    return times, digest.hexdigest()


def swept(**parameters: Any) -> tuple[dict[str, float], str]:
    with tempfile.TemporaryDirectory() as folder:
        start = time.perf_counter()
        table = sweep(**parameters, out=Path(folder, "runs.csv"), progress=False)
        each = (time.perf_counter() - start) / len(table)
    kept = table.drop(columns=CORRECTED).to_csv()
    return {"a sweep's run": each}, hashlib.sha1(kept.encode()).hexdigest()


if __name__ == "__main__":
    for line in sys.stdin:
        name, keywords = json.loads(line)
        print(json.dumps({"runs": runs, "swept": swept}[name](**keywords)), flush=True)
