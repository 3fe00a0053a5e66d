"""Both engines against runs recorded from NetLogo, and against a published result."""

import hashlib
import json

import numpy as np
import pytest
from helpers import DATA

from fur_mesa import FurModel

RUNS = [json.loads(line) for line in (DATA / "runs.jsonl").open()]


def digest(text):
    return hashlib.sha1(text.encode()).hexdigest()[:12]


def frame(command, model):
    return [command, model.white, digest("".join(np.where(model.colors, "1", "0").flat))]


def test_all_recorded_runs_are_here():
    assert len(RUNS) == 43


@pytest.mark.parametrize("run", RUNS, ids=lambda run: run["name"])
def test_recorded_run(run, engine):
    if "refused" in run:
        cause = {"empty ring": "ring is empty", "division by zero": "radius_. is 0"}
        with pytest.raises(ValueError, match=cause[run["refused"]]):
            FurModel(**run["params"], engine=engine)
        return

    model = FurModel(**run["params"], engine=engine)
    frames = [frame("setup", model)]
    for command, *arguments in run["script"][1:]:
        if command == "set":
            setattr(model, *arguments)
        elif command == "go":
            for _ in range(*arguments):
                model.step()
                frames.append(frame("go", model))
        else:
            getattr(model, command)()
            frames.append(frame(command, model))
    assert frames == run["frames"]
    assert digest(" ".join(map(str, model.snapshot().generator))) == run["random_state"]


def test_single_white_cell_of_piasecki_2018(engine):
    model = FurModel(
        width=83, height=83, inner_radius_x=1.5, inner_radius_y=1.5, ratio=0.08,
        engine=engine, stop_when_settled=True,
    )  # fmt: skip
    start = np.zeros((83, 83), bool)
    start[41, 41] = True
    model.colors = start
    model.run_model()
    assert (model.ticks, model.status, model.white) == (115, "stable", 4157)
