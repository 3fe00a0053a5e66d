"""A full disk, a signal, `~` and a narrow locale, for each of NetLogo's files that is written."""

import os
import re
import shutil
import signal
from pathlib import Path

import pytest
from harness import wait_until
from helpers import SMALL, command, grown
from lab import AT_END, BASIC, DESKTOP, files, parts, rows, run, save, values
from processes import ending, fur_mesa, lines, posix_only, room_for

from fur_mesa.netlogo import export_world, import_world

pytestmark = [pytest.mark.usefixtures("folder"), posix_only]
SEEDS = values("random-seed", *range(6)) + values("world-width", 15)
WORLD = DESKTOP / "world-5.2.0-seed3-tick1.csv"
BEHAVIORSPACE = "behaviorspace", "--setup-file", "e.xml", "--threads", 1
# For each output that is written whole: the commands after a run, and the command line.
WHOLE = {
    "spreadsheet": ("", (*BEHAVIORSPACE, "--spreadsheet", "a.png")),
    "view": ('export-view "a.png"', BEHAVIORSPACE),
    "world": ('export-world "a.png"', BEHAVIORSPACE),
    "plot": ("", ("compare", WORLD, "--seed", 3, "--plot", "a.png")),
}


@pytest.fixture(params=WHOLE)
def whole(request):
    """A command line that would replace a.png, and the size of what it writes."""
    final, arguments = WHOLE[request.param]
    save(parts(final=final) + values("random-seed", 1) + values("world-width", 15))
    command(*arguments)
    size = Path("a.png").stat().st_size
    Path("a.png").write_text("mine")
    return (*arguments, "--overwrite"), size


def test_a_short_write_is_reported_and_keeps_the_older_file(whole):
    arguments, size = whole
    for room in (0, size // 2, size - 1):
        with room_for(room):
            assert "a.png: File too large" in command(*arguments, status=2)
        assert (files(), Path("a.png").read_text()) == (["a.png", "e.xml"], "mine")


def test_a_signal_before_a_write_is_complete_keeps_the_older_file(whole, monkeypatch):
    def interrupt(draft, target):
        assert draft.stat().st_size > 0
        raise KeyboardInterrupt

    monkeypatch.setattr(Path, "replace", interrupt)
    command(*whole[0], status=130)
    assert (files(), Path("a.png").read_text()) == (["a.png", "e.xml"], "mine")


def test_export_world_reports_a_short_write():
    model = grown(0, **SMALL)
    with room_for(9000), pytest.raises(OSError, match=r"a\.csv"):
        export_world(model, "a.csv")
    assert files() == []


def test_a_table_that_fills_the_disk_keeps_whole_runs_and_can_be_resumed():
    run(BASIC + SEEDS)
    expected, size = rows(), Path("t.csv").stat().st_size
    with room_for(size - 40):
        output = command(*BEHAVIORSPACE, "--table", "t.csv", "--overwrite", status=2)
    assert "t.csv is partial: it holds the first 5 of 6 runs" in output
    assert "t.csv: File too large" in output
    assert rows() == expected[:15]
    command(*BEHAVIORSPACE, "--table", "t.csv", "--resume")
    assert rows() == expected


def test_a_table_cut_anywhere_below_its_titles_is_completed():
    run(BASIC + SEEDS)
    whole = Path("t.csv").read_bytes()
    for size in [*range(whole.index(b'\n"1",') + 1, len(whole), 13), len(whole)]:
        Path("t.csv").write_bytes(whole[:size])
        command(*BEHAVIORSPACE, "--table", "t.csv", "--resume")
        assert Path("t.csv").read_bytes() == whole


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ('"e"', '"f"'),
        ('"-30"', '"-9"'),
        ("white", "black"),
        ('"2","1"', '"2","7"'),
        (r"\Z", "a note"),
    ],
)
def test_another_table_is_not_resumed(old, new):
    run(BASIC + SEEDS)
    Path("t.csv").write_text(text := re.sub(old, new, Path("t.csv").read_text()))
    assert "can't be resumed" in command(*BEHAVIORSPACE, "--table", "t.csv", "--resume", status=2)
    assert Path("t.csv").read_text() == text


@pytest.mark.parametrize(("number", "threads"), [(signal.SIGINT, 2), (signal.SIGTERM, 1)])
def test_a_signal_keeps_the_finished_runs(number, threads):
    save(parts(steps=300) + values("random-seed", 1), f"repetitions='100000' {AT_END}")
    outputs = "--table", "t.csv", "--spreadsheet", "s.csv", "--threads", threads
    with fur_mesa(*BEHAVIORSPACE, *outputs) as process:
        wait_until(lambda: lines(Path("t.csv")) > 12, 120)
        os.killpg(process.pid, number)
        status, _, errors = ending(process)
    assert (status, files()) == (128 + number, ["e.xml", "s.csv", "t.csv"])
    assert "t.csv is partial" in errors and "s.csv is partial" in errors
    assert "Traceback" not in errors
    white = str(grown(300, seed=1).white)
    assert rows() == [[str(n + 1), "1", "300", white] for n in range(len(rows()))]
    last_line = rows("s.csv")[-1]
    assert last_line == ["", *["300", white] * (len(last_line) // 2)]
    assert len(rows()) - len(last_line) // 2 in (0, 1)


def test_a_tilde_is_the_home_folder(folder, monkeypatch):
    (folder / "home").mkdir()
    monkeypatch.setenv("HOME", str(folder / "home"))
    export_world(grown(3, **SMALL, seed=1), "~/w.csv")
    assert import_world("~/w.csv").ticks == 3
    command("compare", "~/w.csv", "--seed", 1, "--plot", "~/p.png")
    shutil.copy(DESKTOP / "experiments.xml", "home/e.xml")
    outputs = "--table", "~/t.csv", "--spreadsheet", "~/s.csv", "--threads", 1
    command("behaviorspace", "--setup-file", "~/e.xml", *outputs)
    command("compare", "~/t.csv", "--setup-file", "~/e.xml", "--threads", 1)
    assert (files(), len([*Path("home").iterdir()])) == (["home"], 5)


def test_no_name_fails_to_print_in_a_narrow_locale():
    shutil.copy(WORLD, "世界.csv")
    save(parts(final='print "世界"', metrics=['word "世界" ticks']))
    for arguments, said in ((("compare", "世界.csv", "--seed", 3), 4), (BEHAVIORSPACE, 0)):
        with fur_mesa(*arguments, PYTHONIOENCODING="cp1252") as process:
            status, printed, _ = ending(process)
        assert (status, printed.count(": identical")) == (0, said)
    assert '"世界2"' in printed
