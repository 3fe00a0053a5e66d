import csv
import random
import re
from pathlib import Path
from xml.sax.saxutils import escape

import pytest
from helpers import command, grown
from spreadsheets import each_form
from test_model_files import SLIDERS, nlogo, nlogox

from fur_mesa.netlogo.behaviorspace.language import evaluate, parse_reporter

pytestmark = pytest.mark.usefixtures("folder")
WHITE = "count patches with [pcolor = white]"
BASIC = f"<setup>setup</setup><go>go</go><timeLimit steps='2'/><metric>{WHITE}</metric>"


def values(name, *numbers):
    listed = "".join(f"<value value='{n}'/>" for n in numbers)
    return f"<enumeratedValueSet variable='{name}'>{listed}</enumeratedValueSet>"


def experiments(body, attributes=""):
    return f"<experiments><experiment name='e' {attributes}>{body}</experiment></experiments>"


def run(body, attributes="", status=0, threads=1):
    doctype = "<?xml version='1.0'?><!DOCTYPE experiments SYSTEM 'behaviorspace.dtd'>"
    Path("e.xml").write_text(doctype + experiments(body, attributes))
    flags = "--setup-file", "e.xml", "--table", "t.csv", "--threads", threads, "--overwrite"
    return command("behaviorspace", *flags, status=status)


def rows():
    return list(csv.reader(Path("t.csv").read_text().splitlines()[7:]))


def test_the_table_is_netlogos_with_the_recorded_counts():
    stepped = "<steppedValueSet variable='ratio' first='0.35' step='0.1' last='0.35'/>"
    run(BASIC + stepped + values("random-seed", 0))
    lines = Path("t.csv").read_text().splitlines()
    assert re.fullmatch(r'"\d\d/\d\d/\d{4} \d\d:\d\d:\d\d:\d{3} [+-]\d{4}"', lines.pop(3))
    assert lines == [
        '"BehaviorSpace results (NetLogo 6.4.0)","Table version 2.0"',
        '"Fur.nlogo"',
        '"e"',
        '"min-pxcor","max-pxcor","min-pycor","max-pycor"',
        '"-30","30","-30","30"',
        f'"[run number]","ratio","random-seed","[step]","{WHITE}"',
        '"1","0.35","0","0","1832"',
        '"1","0.35","0","1","1743"',
        '"1","0.35","0","2","1776"',
    ]


@pytest.mark.parametrize(
    ("sequential", "order"),
    [("true", "13 13 14 14 23 23 24 24 56 56"), ("false", "13 23 14 24 56 13 23 14 24 56")],
)
def test_run_order_with_sub_experiments(sequential, order):
    body = values("ratio", 1, 2) + values("random-seed", 9)
    body += f"<subExperiment>{values('random-seed', 3, 4)}</subExperiment>"
    body += f"<subExperiment>{values('random-seed', 6)}{values('ratio', 5)}</subExperiment>"
    attributes = f"repetitions='2' sequentialRunOrder='{sequential}' runMetricsEveryStep='false'"
    run(BASIC + body, attributes, threads=2)
    assert " ".join(row[1] + row[2] for row in rows()) == order
    assert [int(row[0]) for row in rows()] == [*range(1, 11)]


@pytest.mark.parametrize(
    ("extra", "attributes", "steps"),
    [
        ("<metric>ticks</metric>", "", "012345"),
        ("", "", "5"),
        ("<metric>ticks</metric><exitCondition>ticks >= 2</exitCondition>", "", "012"),
        ("<metric>ticks</metric><exitCondition>true</exitCondition>", "", "0"),
        ("<metric>ticks</metric>", "runMetricsEveryTick='false'", "5"),
        ("<metric>ticks</metric>{even}", "runMetricsEveryStep='false'", "024"),
        (
            "<metrics><metric>ticks ; 7</metric></metrics>{even}",
            "runMetricsEveryStep='false'",
            "0245",
        ),
    ],
)
def test_which_steps_get_a_row(extra, attributes, steps):
    extra = extra.format(even="<runMetricsCondition>ticks mod 2 = 0</runMetricsCondition>")
    run(f"<setup>setup</setup><go>go</go><timeLimit steps='5'/>{extra}", attributes)
    assert "".join(row[1] for row in rows()) == steps


def test_commands_and_world_size():
    setup = "setup go random-seed 4294967296 + behaviorspace-run-number setup restart ; comment"
    run(BASIC.replace(">setup<", f">{setup}<") + values("world-width", 21) + values("MAX-PYCOR", 0))
    model = grown(0, width=21, height=31, seed=1)
    model.restart()
    assert rows()[0] == ["1", "21", "0", "0", str(model.white)]


@pytest.mark.parametrize("version", [6, 7])
def test_an_experiment_inside_a_model_and_its_table_compared(version):
    body = f"<setup>setup</setup><go>go</go><metrics><metric><![CDATA[{WHITE}]]></metric></metrics>"
    seven = experiments(f"{body}<constants>{values('random-seed', 7)}</constants>", "timeLimit='2'")
    text = (
        nlogox(seven) if version == 7 else nlogo(xml=experiments(BASIC + values("random-seed", 7)))
    )
    Path("m").write_text(text)
    command("behaviorspace", "--model", "m", "--experiment", "e", "--table", "t.csv")
    assert int(rows()[2][3]) == grown(2, **SLIDERS, width=20, height=13, wrap_x=False, seed=7).white
    assert "identical" in command("compare", "t.csv", "--model", "m")
    assert "Taking Fur's defaults for inner-radius-x" in command("compare", "t.csv", status=1)
    assert "Unknown experiment" in command(
        "behaviorspace", "--model", "m", "--experiment", "f", status=2
    )


def test_a_failed_run_is_reported_and_the_rest_go_on():
    output = run(BASIC + values("inner-radius-x", 0, 3) + values("world-width", 21, 20))
    assert "Run 1 failed: inner_radius_x is 0" in output
    assert "Run 4 failed: world-width is 20" in output
    assert {row[0] for row in rows()} == {"3"}


def test_text_does_not_become_a_formula():
    Path("e.xml").write_text(
        experiments(BASIC + "<metric>-1 * ticks</metric>").replace("'e'", "'=1+1'")
    )
    table = command("behaviorspace", "--setup-file", "e.xml")
    assert '"\'=1+1"' in table
    assert '"\'-1 * ticks"' in table


@pytest.mark.parametrize(
    ("body", "message"),
    [
        (BASIC + "<metric>count turtles</metric>", "'turtles' is not supported"),
        (BASIC + "<metric>__import__('os')</metric>", "'__import__' is not supported"),
        (BASIC + "<metric>pcolor</metric>", "'pcolor' is not supported"),
        (BASIC + "<metric>ticks +</metric>", "ends too soon"),
        (BASIC + f"<metric>{'(' * 999}</metric>", "over 200 words"),
        (BASIC + "<exitCondition>ticks</exitCondition>", "needs true or false"),
        (BASIC + "<postRun>export-view 1</postRun>", "'export-view' is not supported"),
        (BASIC + "<preExperiment>setup</preExperiment>", "<preExperiment>"),
        (BASIC + "<other/>", "<other> is not supported"),
        (BASIC.replace(">go<", ">ask patches [ go ]<"), "'ask' is not supported"),
        (BASIC.replace(">setup<", ">restart<"), "must call setup"),
        (BASIC.replace("'2'", "'0'"), "never stops"),
        (BASIC + values("sheep", 1), "Unknown variable 'sheep'"),
        (BASIC + values("ratio", "true"), "ratio must be"),
        (
            BASIC + f"<subExperiment>{values('ratio', 1)}</subExperiment><subExperiment/>",
            "ratio is missing",
        ),
        (BASIC + "<steppedValueSet variable='ratio' first='0' step='0' last='1'/>", "never ends"),
        (
            BASIC + "<metric>1 / ticks</metric>",
            "Every run failed. Run 1 failed: 1 / 0 has no value",
        ),
    ],
    ids=lambda value: "" if "<setup>" in value else value,
)
def test_refusals_name_the_cause_and_write_nothing(folder, body, message):
    assert message in run(body, status=2)
    assert [file.name for file in folder.iterdir()] == ["e.xml"]


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1 + 2 * 3 ^ 2", 19),
        ("10 - 4 - 3", 3),
        ("2 ^ 3 ^ 2", 64),
        ("(- ticks) mod 3", 2),
        ("(- 1 + 3)", 2),
        ("count patches with [pcolor = white] / count patches", 0.3),
        ("COUNT (patches with [ pcolor != 9.9 ])", 7),
        ("count patches with [not (pcolor > black) and ticks = 4]", 7),
        ("true or false and false", False),
        ("ticks = 4 or 1 / 0 > 1", True),
    ],
)
def test_reporters(text, value):
    assert evaluate(parse_reporter(text), {"white": 3, "black": 7, "ticks": 4}.get) == value


def test_random_words_are_evaluated_or_refused():
    vocabulary = "( ) [ ] count patches with pcolor white ticks 0 2 - / ^ mod = < and not true"
    words = vocabulary.split()
    chance, evaluated = random.Random(0), 0
    for _ in range(20_000):
        try:
            reporter = parse_reporter(" ".join(chance.choices(words, k=chance.randint(1, 5))))
            assert isinstance(evaluate(reporter, lambda _: 2), float | bool)
            evaluated += 1
        except ValueError:
            pass
    assert evaluated > 1000


@pytest.fixture
def table():
    metrics = "".join(f"<metric>{escape(m)}</metric>" for m in (f"{WHITE} / 3721", "ticks < 1"))
    run(BASIC + metrics + values("ratio", 0.35, 0.47) + values("random-seed", 0, -1))
    return Path("t.csv").read_text()


@each_form
def test_compare_reads_tables_as_people_save_them(table, form):
    lines = table.splitlines(keepends=True)
    shortened = re.sub(r"(0\.\d{9})\d+", r"\1", "".join(lines[:7] + lines[:6:-1]))
    Path("t.csv").write_bytes(form(shortened))
    output = command("compare", "t.csv")
    assert "Checked 12 rows of 4 runs" in output
    assert output.count(": identical") == 3


@pytest.mark.parametrize("mark", ",. '\xa0")
def test_counts_may_have_thousands_marks(table, mark):
    Path("t.csv").write_text(re.sub(r'"(\d)(\d{3})"', rf'"\1{mark}\2"', table), "utf-8")
    assert command("compare", "t.csv").count(": identical") == 3


def test_xml_is_read_in_the_code_page_it_declares():
    text = "<?xml version='1.0' encoding='windows-1251'?>" + experiments(BASIC)
    Path("e.xml").write_text(text.replace("'e'", "'зима'"), "cp1251")
    assert '"зима"' in command("behaviorspace", "--setup-file", "e.xml", "--experiment", "зима")


def test_compare_finds_a_wrong_row_in_a_table_without_header(table):
    Path("t.csv").write_text(table.replace('"1743"', '"1744"').split("\n", 6)[6])
    where = "1 of 12 rows differ, first on line 3 (run 1, step 1): 1744 in the table, 1743 here"
    assert where in command("compare", "t.csv", status=1)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("random-seed", "outer-radius-x", "line 7: with no random-seed column"),
        ("[step]", "1", "line 7: there is no [step] column"),
        ('"ratio"', '"sheep"', "Unknown variable 'sheep'"),
        ("ticks < 1", "timer", "line 7: 'timer' is not supported"),
        ('"1","1743"', '"0","1743"', "line 9: run 1 repeats a step"),
        ('"1743"', '"1.000"', "ambiguous"),
        ('"0.47"', '"1,470"', "ambiguous"),
        ('"1743"', '""', "line 9: count patches with [pcolor = white] is missing"),
    ],
)
def test_compare_refuses_a_faulty_table(table, old, new, message):
    Path("t.csv").write_text(table.replace(old, new))
    assert message in command("compare", "t.csv", status=2)


def test_a_table_cut_inside_a_row_is_refused(table):
    inside = [
        at for at in range(table.index("[run"), len(table)) if "\n" not in table[at - 1 : at + 1]
    ]
    for at in random.Random(0).sample(inside, 100):
        Path("t.csv").write_text(table[:at])
        assert "t.csv" in command("compare", "t.csv", status=2)
