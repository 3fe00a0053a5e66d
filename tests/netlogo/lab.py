"""Writing small BehaviorSpace experiments, running them and reading their tables."""

import csv
from pathlib import Path
from xml.sax.saxutils import escape

from helpers import DATA, command

DESKTOP = DATA / "netlogo"
FIRST_EXPERIMENTS = ("turtles", "any-all", "arithmetic", "commands", "run-number-seed")
DESKTOP_EXPERIMENTS = (*FIRST_EXPERIMENTS, "short-circuit", "command-error", "spread")
WHITE = "count patches with [pcolor = white]"
AT_END = "runMetricsEveryStep='false'"


def setup_file(name):
    """The file that holds one of the experiments that desktop NetLogo ran."""
    return DESKTOP / ("experiments.xml" if name in FIRST_EXPERIMENTS else "more-experiments.xml")


def parts(setup="setup", go="go", steps=2, metrics=(WHITE,), **others):
    tags = [("setup", setup), ("go", go), *others.items(), *(("metric", m) for m in metrics)]
    text = "".join(f"<{tag}>{escape(code)}</{tag}>" for tag, code in tags)
    return f"{text}<timeLimit steps='{steps}'/>"


BASIC = parts()


def values(name, *numbers):
    listed = "".join(f"<value value='{n}'/>" for n in numbers)
    return f"<enumeratedValueSet variable='{name}'>{listed}</enumeratedValueSet>"


def experiments(body, attributes=""):
    return f"<experiments><experiment name='e' {attributes}>{body}</experiment></experiments>"


def save(body, attributes=""):
    doctype = "<?xml version='1.0'?><!DOCTYPE experiments SYSTEM 'behaviorspace.dtd'>"
    Path("e.xml").write_text(doctype + experiments(body, attributes), "utf-8")


def run(body, attributes="", *flags, status=0, threads=1):
    save(body, attributes)
    flags = flags or ("--table", "t.csv", "--overwrite")
    return command(
        "behaviorspace", "--setup-file", "e.xml", "--threads", threads, *flags, status=status
    )


def rows(name="t.csv"):
    return list(csv.reader(Path(name).read_text("utf-8").splitlines()[7:]))


def files():
    return sorted(path.name for path in Path().iterdir())
