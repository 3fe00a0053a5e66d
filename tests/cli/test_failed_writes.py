"""A full disk or a signal, for each output of run and sweep."""

import os
import signal
from pathlib import Path

import psutil
import pytest
from harness import wait_until
from helpers import command
from processes import ending, fur_mesa, lines, posix_only, room_for

pytestmark = [pytest.mark.usefixtures("folder"), posix_only]
RUN = "run", "--seed", 0, "--width", 21, "--height", 15
SWEEP = "sweep", "--seed", "0:9", "--workers", 1, "--no-progress"
MANY = "sweep", "--ratio", "0.2:0.5:0.01", "--seed", "0:119", "--no-progress"


@pytest.mark.parametrize("name", ["a.png", "a.gif", "a.npy", "a.csv"])
def test_run_reports_a_short_write_and_keeps_the_older_file(folder, name):
    command(*RUN, "--out", name)
    size = Path(name).stat().st_size
    Path(name).write_text("mine")
    for room in (0, size // 2, size - 40, size - 1):
        with room_for(room):
            printed = command(*RUN, "--out", name, "--overwrite", status=2)
        assert f"Error: {name}: File too large. Make room" in printed
        assert "Wrote" not in printed
        assert [path.read_text() for path in folder.iterdir()] == ["mine"]


def test_a_sweep_that_fills_the_disk_can_be_resumed():
    command(*SWEEP, "--out", "whole.csv")
    whole, out = Path("whole.csv").read_bytes(), Path("a.csv")
    for room in (len(whole) // 2, len(whole) - 40, len(whole) - 1):
        with room_for(room):
            printed = command(*SWEEP, "--out", out, "--resume", status=2)
        assert "a.csv: File too large" in printed and "--resume" in printed
        assert out.read_bytes() == whole[: whole.rindex(b"\n", 0, room) + 1]
    with room_for(100):  # nor does a resume that fails lose anything
        command(*SWEEP, "--out", out, "--resume", status=2)
    assert lines(out) == 10
    command(*SWEEP, "--out", out, "--resume")
    assert out.read_bytes() == whole


@pytest.mark.parametrize("name", ["a.png", "a.svg", "a.pdf"])
def test_a_plot_that_does_not_fit_costs_no_rows(folder, name):
    import fur_mesa.sweep.plots  # noqa: F401 (matplotlib writes its list of fonts at first import)

    with room_for(5000):
        printed = command(*SWEEP, "--out", "a.csv", "--plot", name, status=2)
    assert f"{name}: File too large" in printed and "--resume" in printed
    assert [lines(path) for path in folder.iterdir()] == [11]


@pytest.mark.parametrize(
    ("arguments", "room", "unbuffered"),
    [(["--help"], 100, ""), (["--version"], 10, "1"), (RUN, 100, ""), (RUN, 100, "1")],
)
def test_a_full_stdout_is_reported(arguments, room, unbuffered):
    with Path("out").open("wb") as out:
        out.write(bytes(2**22 - room))  # the limit leaves room for any cache that is written
        out.flush()
        with room_for(2**22), fur_mesa(*arguments, stdout=out, PYTHONUNBUFFERED=unbuffered) as job:
            status, _, errors = ending(job)
    assert status == 2
    assert errors.endswith(
        "standard output: File too large. Make room, or write to another disk.\n"
    )


def test_a_reader_that_has_left_is_no_error():
    reading, writing = os.pipe()
    os.close(reading)
    with fur_mesa("--help", stdout=writing) as process:
        assert ending(process) == (141, None, "")
    os.close(writing)


def test_neither_a_name_nor_a_broken_stderr_fails_a_finished_job():
    arguments = "sweep", "--seed", "0,1", "--out", "世界.csv"
    with (
        Path(os.devnull).open("rb") as unwritable,
        fur_mesa(*arguments, stderr=unwritable, PYTHONIOENCODING="cp1252") as process,
    ):
        assert ending(process) == (0, "2 runs in \\u4e16\\u754c.csv\n", None)
    assert lines(Path("世界.csv")) == 3


@pytest.mark.parametrize(
    ("name", "size", "stop"),
    [
        ("a.png", ("--scale", 260), signal.SIGTERM),
        ("a.gif", ("--scale", 100), signal.SIGINT),
        ("a.csv", ("--width", 400, "--height", 400), signal.SIGTERM),
    ],
)
def test_a_signal_while_run_writes_leaves_the_older_file(folder, name, size, stop):
    Path(name).write_text("mine")
    with fur_mesa("run", *size, "--out", name, "--overwrite", "--no-progress") as process:
        wait_until(lambda: any(folder.glob(".*.part")))
        process.send_signal(stop)
        status, _, errors = ending(process)
    assert (status, errors) == (128 + stop, "\nInterrupted.\n")
    assert [path.read_text() for path in folder.iterdir()] == ["mine"]


@pytest.mark.parametrize(
    "arguments",
    [
        (*RUN, "--out", "a.npy"),
        (*SWEEP, "--out", "a.csv"),
        *((*SWEEP, "--out", os.devnull, "--plot", f"a.{kind}") for kind in ("png", "svg", "pdf")),
    ],
)
def test_ctrl_c_at_the_last_moment_of_a_quick_write(folder, monkeypatch, arguments):
    def interrupt(*_):
        raise KeyboardInterrupt

    Path(arguments[-1]).write_text("mine")
    monkeypatch.setattr(Path, "replace", interrupt)
    assert "finished rows" not in command(*arguments, "--overwrite", status=130)
    assert [path.read_text() for path in folder.iterdir()] == ["mine"]


@pytest.fixture(scope="module")
def many_rows(tmp_path_factory):
    out = tmp_path_factory.mktemp("sweep") / "whole.csv"
    command(*MANY, "--workers", 1, "--out", out)
    return out.read_bytes()


def test_a_sweep_that_is_stopped_again_and_again_resumes_and_leaves_no_worker(folder, many_rows):
    out = folder / "a.csv"
    for fault, expected in (("ctrl-c", 130), ("sigterm", 143), ("kill", -9), ("worker", 2)):
        enough = lines(out) + 50
        with fur_mesa(*MANY, "--workers", 2, "--out", out, "--resume") as process:
            wait_until(lambda enough=enough: lines(out) > enough)
            if fault in ("ctrl-c", "sigterm"):
                os.killpg(process.pid, expected - 128)
            else:
                (process if fault == "kill" else psutil.Process(process.pid).children()[-1]).kill()
            status, _, errors = ending(process)
        assert status == expected
        assert "Traceback" not in errors and "Warning" not in errors
        assert fault == "kill" or "--resume" in errors
        assert {*folder.iterdir()} == {out, *[folder / ".a.csv.lock"] * (fault == "kill")}
    assert len(out.read_bytes()) < len(many_rows)
    command(*MANY, "--workers", 2, "--out", out, "--resume")
    assert out.read_bytes() == many_rows
