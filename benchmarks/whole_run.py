"""A whole run, beside the first release in the same benchmark run. It needs the git history."""

import json
import os
import subprocess
import sys
import tempfile
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from benchmarks.measure import duration, report

RELEASE = "8f0bc57"
ROOT = Path(__file__).parent.parent
# For each line "side engine runs": the mean seconds of each phase, and a digest of the results.
TRIAL = """
import gc, hashlib, json, sys, time
from fur_mesa import FurModel
from fur_mesa.patterns import describe

for line in sys.stdin:
    side, engine, runs = line.split()
    times, digest = [0.0] * 4, hashlib.sha1()
    for seed in range(int(runs)):
        model = None
        if runs == "1":
            gc.collect()
        marks = [time.perf_counter()]
        model = FurModel(width=side, height=side, seed=seed, engine=engine, stop_when_settled=True)
        marks.append(time.perf_counter())
        model.run_model()
        marks.append(time.perf_counter())
        found = describe(model.colors)
        marks.append(time.perf_counter())
        model.restart()
        marks.append(time.perf_counter())
        times = [t + (b - a) / int(runs) for t, a, b in zip(times, marks, marks[1:])]
        kept = [v for name, v in vars(found).items() if name[:4] not in ("wave", "orie")]
        digest.update(repr(kept).encode() + model.colors.tobytes())
    print(json.dumps([times, digest.hexdigest()]), flush=True)
"""
PHASES = ("construct", "settle", "describe", "restart")


def phases(processes: list[Any], line: str, rounds: int) -> list[dict[str, float]]:
    """Each version's least time for each phase. They take turns."""

    def trial(process: Any) -> Any:
        print(line, file=process.stdin, flush=True)
        return json.loads(process.stdout.readline())

    results = [[trial(process) for process in processes] for _ in range(rounds)]
    assert len({digest for turn in results for _, digest in turn}) == 1
    return [
        {name: min(times[i] for times, _ in own) for i, name in enumerate(PHASES)}
        for own in zip(*results, strict=True)
    ]


def main() -> None:
    with tempfile.TemporaryDirectory() as old, ExitStack() as stack:
        archive = subprocess.check_output(["git", "archive", RELEASE, "fur_mesa"], cwd=ROOT)
        subprocess.run(["tar", "-x"], input=archive, cwd=old, check=True)
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
        processes = [
            stack.enter_context(
                subprocess.Popen(
                    [sys.executable, "-c", TRIAL],
                    cwd=folder,
                    env=os.environ | {"PYTHONPATH": folder},
                    **pipes,
                )
            )
            for folder in (old, str(ROOT))
        ]
        for line, rounds, targets in (
            ("61 array 100", 20, {PHASES[:3]: 1.5}),
            ("4096 array 1", 5, {PHASES[:3]: 2.5, PHASES[3:]: 2}),
            ("61 agents 1", 7, {PHASES[:1]: 1}),
            ("201 agents 1", 2, {PHASES[:1]: 1}),
        ):
            times = phases(processes, line, rounds)
            for names, least in targets.items():
                theirs, ours = (sum(own[name] for name in names) for own in times)
                work = "{}, {}², {}".format(" + ".join(names), *line.split())
                shown = " + ".join(duration(times[1][name]) for name in names)
                report(work, shown, f"{RELEASE}, {duration(theirs)}", theirs / ours, least=least)
