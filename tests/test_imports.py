"""The package's imports run one way, and the benchmarks find theirs."""

import ast
import subprocess
import sys
from pathlib import Path

import pytest

import fur_mesa

PACKAGE = Path(fur_mesa.__file__).parent
# From the bottom up. A part may import only those before it.
PARTS = [
    *("checking", "ranges", "files", "compiled", "neighbor_lists"),
    *("parameters", "world", "presets", "patch"),
    *("rules", "processes", "engines", "patterns", "bookkeeping"),
    *("model", "netlogo_model"),
    *("pictures", "fit", "bodies", "sweep", "netlogo", "growing"),
    *("app", "cli"),
]
# A world makes its neighbourhoods, and each of them knows its world, so the two are one part.
NAMES = {"FurModel": "model", "Patch": "patch", "Parameter": "parameters", "neighborhood": "world"}


def imported(path):
    """The parts that a file imports, inside functions and for type checking too."""
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.Import | ast.ImportFrom):
            prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
            for top, *rest in ((prefix + alias.name).split(".") for alias in node.names):
                if top == "fur_mesa" and rest and rest[0] != "__version__":
                    yield NAMES.get(rest[0], rest[0])


def test_every_part_has_its_place():
    found = {path.relative_to(PACKAGE).with_suffix("").parts[0] for path in PACKAGE.rglob("*.py")}
    assert found - {"__init__", "__main__", "neighborhood"} == {*PARTS}


@pytest.mark.parametrize("part", PARTS)
def test_a_part_imports_only_what_lies_below_it(part):
    allowed = PARTS[: PARTS.index(part) + 1]
    paths = [*PACKAGE.glob(f"{part}.py"), *PACKAGE.glob(f"{part}/**/*.py")]
    paths += [PACKAGE / "neighborhood.py"] * (part == "world")
    assert not {(path.name, one) for path in paths for one in imported(path) if one not in allowed}


def test_only_the_commands_use_click():
    users = [path for path in PACKAGE.rglob("*.py") if "import click" in path.read_text("utf-8")]
    assert {path.parent.name for path in users} == {"cli"}


def test_the_benchmarks_can_borrow_the_tests_helpers():
    """They import them from the top of the checkout, without pytest's path."""
    code = "import tests.harness, tests.app.protocol, tests.fit.made_pictures"
    subprocess.run([sys.executable, "-c", code], cwd=Path(__file__).parent.parent, check=True)
