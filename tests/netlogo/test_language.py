import math
import random

import pytest
from helpers import SMALL, grown

from fur_mesa.netlogo.behaviorspace.language.parser import parse_commands, parse_reporter
from fur_mesa.netlogo.behaviorspace.language.primitives import PRIMITIVES, evaluate
from fur_mesa.netlogo.behaviorspace.language.workspace import Job, Workspace
from fur_mesa.netlogo.behaviorspace.protocol import ERROR_CELL, do, measure
from fur_mesa.netlogo.text import spell

SETTINGS = SMALL | {"seed": 1, "min_pxcor": -4, "min_pycor": -2}
COMMANDS = "setup go restart"  # so that new-color differs from pcolor


def prepared(commands):
    workspace = Workspace(SETTINGS, Job("Zoo", 3, {}))
    do(parse_commands(commands), workspace)
    return workspace


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("1 + 2 * 3 ^ 2", "19"),
        ("10 - 4 - 3", "3"),
        ("2 ^ 3 ^ 2", "64"),
        ("(- ticks ^ 2)", "49"),
        ("(- ticks mod 3)", "2"),
        ("(- 1 + 3)", "2"),
        ("true or false and false", "false"),
        ("ticks = 7 or 1 / 0 > 1", "true"),
        ("not true xor true", "true"),
        ("(word round 2.5 round -2.5 round 0.49999999999999994)", "3-20"),
        ("(word floor -1.5 ceiling -1.5 int -1.5 abs -1.5)", "-2-1-11.5"),
        ("sqrt 16 + 9", "13"),
        ("precision 0.125 2", "0.13"),
        ("precision -0.125 2", "-0.12"),
        ("precision 3850 -2", "3900"),
        ("precision 0.1 400", "0.1"),
        ('word "A;b \\"" 1e-4 ; comment', 'A;b "1.0E-4'),
        ("(word behaviorspace-experiment-name behaviorspace-run-number true)", "Zoo3true"),
        ("(word world-width world-height min-pxcor max-pxcor min-pycor max-pycor)", "2115-416-212"),
        ("ifelse-value ticks > 9 [1 / 0] [ratio]", "0.3"),
        ("2 * ifelse-value (ticks > 1) [4] [5] + 1", "9"),
        ('(ifelse-value ticks < 1 [1] ticks < 9 ["two"] [3])', "two"),
        ("COUNT (patches) + count turtles", "315"),
        ("any? turtles", "false"),
        ("all? turtles [1 / 0 = 1]", "true"),
        ("count patches with [pxcor = 0] with [pycor > 0]", "12"),
        ("count patches with [pxcor != 0 and 1 / pxcor > 0]", "240"),
        ("max [ifelse-value pxcor = 0 [7] [1 / pxcor]] of patches", "7"),
        ("count patches with [pycor > mean [pycor] of patches]", "147"),
        ("sum [1] of patches with [false]", "0"),
        ("mean [pcolor] of turtles", ERROR_CELL),
        ("min [pxcor] of patches with [pxcor > 99]", ERROR_CELL),
        ("count patches with [1 / pxcor > 0]", ERROR_CELL),
        ("(word red gray grey sky pink)", "155595135"),
        ("count patches with [pcolor = red]", "0"),
        ("variance [pxcor] of patches with [pycor = 0]", "38.5"),
        ("standard-deviation [pycor] of patches with [pxcor = 0]", "4.47213595499958"),
        ("variance [1] of patches with [pxcor = 0 and pycor = 0]", ERROR_CELL),
        ("standard-deviation [1] of turtles", ERROR_CELL),
        ("any? patches with [1 / pxcor < 0]", "true"),
        ("all? patches [1 / pxcor > 0]", "false"),
        ("count patches with [1 / pxcor < 0] > 0", "true"),
        ("0 = count patches with [1 / pxcor < 0]", "false"),
        ("count patches with [1 / pxcor < 0] > 1", ERROR_CELL),
        ("any? patches with [1 / pxcor > 0]", ERROR_CELL),
        ("sqrt -1", ERROR_CELL),
        ("1 mod 0", ERROR_CELL),
        ("10 ^ 400", ERROR_CELL),
        ("1e308 * 10", ERROR_CELL),
        ("-8 ^ 0.5", ERROR_CELL),
    ],
)
def test_reporters(text, expected):
    assert spell(measure(parse_reporter(text), prepared("setup repeat 7.9 [go]"))) == expected


def test_reporters_of_patches_agree_with_a_loop_over_them():
    model, workspace = grown(1, **SETTINGS), prepared(COMMANDS)
    model.restart()
    state = model.snapshot()
    patches = [
        (*model.world.coordinates(i), white, new)
        for i, (white, new) in enumerate(zip(state.colors.flat, state.new_colors.flat, strict=True))
    ]
    total = 0.0
    for _ in range(model.white):
        total += 9.9
    assert total != model.white * 9.9
    expected = {
        "count patches with [not (pcolor > black)]": 315 - model.white,
        "count patches with [pcolor != new-color]": sum(w != n for _, _, w, n in patches),
        "sum [pxcor * pycor] of patches with [pcolor = white]": sum(
            x * y for x, y, white, _ in patches if white
        ),
        "sum [pycor] of patches with [new-color = 9.9]": sum(y for _, y, _, new in patches if new),
        "sum [pcolor] of patches": total,
        "mean [pcolor] of patches": total / 315,
        "all? patches [pcolor = new-color]": False,
    }
    assert {text: evaluate(parse_reporter(text), workspace) for text in expected} == expected


def test_a_colour_that_no_patch_has_is_not_asked():
    workspace = prepared("set initial-density 100 setup")
    assert evaluate(parse_reporter("min [9.9 / pcolor] of patches"), workspace) == 1


def test_random_words_are_evaluated_or_refused():
    others = '( ( ) ) [ [ ] ] white 0 2 -1 1e308 true "a" "'
    words = [*PRIMITIVES, *others.split()]
    words += ["patches with [", "] of patches", "pxcor", "pcolor"] * 5
    chance, workspace, evaluated = random.Random(0), prepared(COMMANDS), 0
    for _ in range(30_000):
        start = chance.choice(["", "", "count patches with [", "sum ["])
        text = " ".join([start, *chance.choices(words, k=chance.randint(1, 4))])
        text += {"": "", "sum [": "] of patches"}.get(start, "]")
        try:
            reporter = parse_reporter(text)
        except ValueError:
            continue
        value = measure(reporter, workspace)
        assert type(value) in (bool, str) or (type(value) is float and math.isfinite(value))
        evaluated += 1
    assert evaluated > 1000
