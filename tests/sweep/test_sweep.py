import os
import signal
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path

import pandas as pd
import psutil
import pytest
from harness import free_port, wait_until
from helpers import DATA, command, grown
from PIL import Image

from fur_mesa.patterns import describe
from fur_mesa.sweep import sweep

pytestmark = pytest.mark.usefixtures("folder")
FEW = "--width", 21, "--height", 15, "--ratio", "0.2:0.5:0.1", "--seed", "-1:1", "--no-progress"
FEW += ("--outer-radius-x", "2,6", "--outer-radius-y", 2)
MANY = "--ratio", "0.2:0.5:0.01", "--seed", "0:119", "--no-progress"


def lines(path):
    return path.read_bytes().count(b"\n") if path.exists() else 0


def hear_ctrl_c():
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # a background job inherits "ignore"


def start(*arguments):
    return subprocess.Popen(
        [sys.executable, "-m", *map(str, arguments)],
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        preexec_fn=None if os.name == "nt" else hear_ctrl_c,
    )


@pytest.fixture(scope="module")
def many_rows(tmp_path_factory):
    out = tmp_path_factory.mktemp("sweep") / "whole.csv"
    command("sweep", *MANY, "--workers", 1, "--out", out)
    return out.read_bytes()


def test_ranges_are_decimal_and_rows_can_be_run_again():
    table = sweep(ratio="0.2:0.5:0.01", seed=range(20), progress=False)
    assert len(table) == 620
    assert table["ratio"].unique().tolist() == [n / 100 for n in range(20, 51)]
    row = table.iloc[333]
    model = grown(row["ticks"], ratio=row["ratio"], seed=row["seed"])
    assert (row["status"], row["settled_at"]) == (model.status, model.settled_at)
    assert vars(describe(model.colors)).items() <= row.to_dict().items()


def test_the_table_is_the_same_however_it_is_made(folder):
    command("sweep", *FEW, "--workers", 1, "--out", "a.csv")
    command("sweep", *FEW, "--workers", 3, "--engine", "agents", "--out", "b.csv")
    assert (folder / "a.csv").read_bytes() == (folder / "b.csv").read_bytes()
    same = {"ratio": [0.2, 0.3, 0.4, 0.5], "seed": (-1, 0, 1), "outer_radius_x": "2:6:4"}
    table = sweep(width=21, height=15, outer_radius_y=2, **same, progress=False)
    pd.testing.assert_frame_equal(table, pd.read_csv("a.csv"))
    assert table["status"].eq("impossible").tolist() == [True] * 12 + [False] * 12
    assert "ring is empty" in table["note"][0]


def test_presets_switches_and_fixed_ticks():
    assert "100%" in command(
        "sweep",
        "--preset",
        "zebra",
        "--wrap-x",
        "true,false",
        "--tie",
        "netlogo,keep",
        "--ticks",
        2,
        "--out",
        "a.csv",
    )
    table = pd.read_csv("a.csv")
    assert table["wrap_x"].tolist() == [True, True, False, False]
    assert table[["ticks", "ratio", "seed"]].drop_duplicates().to_numpy().tolist() == [[2, 0.29, 0]]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("--ratio 0.2:0.5", "needs a step"),
        ("--ratio 0.2:0.5:0", "never ends"),
        ("--ratio 0.5:0.2:0.1", "never ends"),
        ("--ratio 0:1:1e-999999999", "never ends"),
        ("--ratio 0:inf:1", "three finite numbers"),
        ("--ratio 0:nan", "three finite numbers"),
        ("--ratio a:b", "three finite numbers"),
        ("--ratio 1:2:3:4", "first:last:step"),
        ("--ratio 0.1,,0.2", "ratio must be"),
        ("--ratio 0:1:1e-12", "over 1,000,000 values"),
        ("--ratio 0:1:0.001 --seed 0:99999", "the limit is 10,000,000"),
        ("--seed 0:4:0.5", "seed must be a whole number"),
        ("--initial-density 90:110", "percentage"),
        ("--width 61,60000 --height 60000", "16384 x 16384"),
        ("--workers 0", "workers must be"),
        ("--plot a.png", "one or two swept parameters"),
        ("--seed 1,2 --plot a.txt", ".png, .svg or .pdf"),
        ("--scheduler nonsense://127.0.0.1", "No Dask scheduler answers"),
    ],
)
def test_bad_input_is_refused_before_any_file(folder, arguments, message):
    assert message in command("sweep", *arguments.split(), "--out", "a.csv", status=2)
    assert not any(folder.iterdir())


@pytest.mark.parametrize(
    ("swept", "size"),
    [
        ({"ratio": "0.3,0.4", "seed": "0:2"}, (990, 660)),
        ({"tie": "keep,netlogo"}, (990, 660)),
        ({"wrap_x": [True, False]}, (990, 660)),
        ({"inner_radius_x": [0, 0]}, (990, 660)),
        ({"ratio": "0.3,0.4", "inner_radius_x": "0,3"}, (1430, 726)),
    ],
)
def test_plots(swept, size):
    sweep(**swept, plot="a.png", progress=False)
    assert Image.open("a.png").size == size


def test_resuming_from_any_byte_gives_the_same_table(folder):
    whole, out = (DATA / "format-1-sweep.csv").read_bytes(), folder / "a.csv"
    for length in [0, *range(whole.index(b"\n"), len(whole), 47), len(whole) - 1, len(whole)]:
        out.write_bytes(whole[:length])
        command("sweep", *FEW, "--workers", 1, "--out", out, "--resume")
        assert out.read_bytes() == whole


def test_resuming_a_table_that_a_spreadsheet_saved(folder):
    table = pd.read_csv(DATA / "format-1-sweep.csv")[:20]
    text = table.to_csv(index=False, sep=";", decimal=",", lineterminator="\r\n")
    (folder / "a.csv").write_bytes(text.replace("True", "TRUE").encode("utf-16"))
    command("sweep", *FEW, "--workers", 1, "--out", "a.csv", "--resume")
    assert (folder / "a.csv").read_bytes() == (DATA / "format-1-sweep.csv").read_bytes()


@pytest.mark.parametrize(
    ("kept", "arguments", "message"),
    [
        ([0, 1], (), "--resume to complete it"),
        ([0, 1], ("--resume", "--seed", "-1:5"), "line 2: this row is from another sweep"),
        ([0, 1], ("--resume", "--ticks", 3), "another sweep"),
        ([0, 1, 1], ("--resume",), "line 3: rows were moved"),
        ([1, 2], ("--resume",), "not the table of a sweep"),
    ],
)
def test_an_existing_file_is_left_alone(folder, kept, arguments, message):
    rows = (DATA / "format-1-sweep.csv").read_text().splitlines(keepends=True)
    (folder / "a.csv").write_text(text := "".join(rows[i] for i in kept))
    assert message in command("sweep", *FEW, *arguments, "--out", "a.csv", status=2)
    assert [file.read_text() for file in folder.iterdir()] == [text]


@pytest.mark.skipif(os.name == "nt", reason="needs POSIX signals")
@pytest.mark.parametrize(("fault", "status"), [("ctrl-c", 130), ("kill", -9), ("worker", 2)])
def test_an_interrupted_sweep_resumes_and_leaves_no_worker(folder, many_rows, fault, status):
    out = folder / "a.csv"
    with start("fur_mesa", "sweep", *MANY, "--workers", 2, "--out", out) as process:
        wait_until(lambda: lines(out) > 50)
        workers = psutil.Process(process.pid).children()
        if fault == "ctrl-c":
            os.killpg(process.pid, signal.SIGINT)
        else:
            (process if fault == "kill" else workers[-1]).kill()
        errors = process.communicate(timeout=60)[1]  # ends only once the workers have gone too
    assert process.returncode == status
    assert "Traceback" not in errors
    assert fault == "kill" or "--resume" in errors
    assert len(out.read_bytes()) < len(many_rows)
    command("sweep", *MANY, "--workers", 2, "--out", out, "--resume")
    assert out.read_bytes() == many_rows


def test_a_dask_cluster_that_loses_a_worker_gives_the_same_table(many_rows):
    from distributed import Client

    address, out = f"tcp://127.0.0.1:{free_port()}", Path("a.csv")
    loopback = "--no-dashboard", "--dashboard-address=127.0.0.1:0"
    with ExitStack() as stack:

        def started(*arguments):
            process = stack.enter_context(start(*arguments))
            stack.callback(process.kill)
            return process

        started("dask", "scheduler", f"--host={address}", *loopback)
        worker = "dask", "worker", address, "--host=127.0.0.1", "--nthreads=1", "--no-nanny"
        workers = [started(*worker, *loopback) for _ in range(2)]
        with Client(address, timeout=120) as client:
            client.wait_for_workers(2, timeout=120)
        process = started("fur_mesa", "sweep", *MANY, "--scheduler", address, "--out", out)
        wait_until(lambda: lines(out) > 50)
        workers[0].kill()
        assert len(out.read_bytes()) < len(many_rows)
        assert process.wait(timeout=300) == 0
    assert out.read_bytes() == many_rows
