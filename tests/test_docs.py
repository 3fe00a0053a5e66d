"""The manual as a reader meets it: each page's commands in their order, and every link."""

import inspect
import pkgutil
import re
import shlex
import shutil

import pytest
from forked import output_of
from harness import ROOT

README = ROOT / "README.md"
PAGES = [README, *sorted(ROOT.glob("docs/*.md"))]
STARTS = {"fur-mesa": ["-m", "fur_mesa"], "python": []}


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.S | re.M)


def test_the_readme_lists_every_page():
    table = README.read_text("utf-8").partition("## Manual")[2]
    assert sorted(ROOT / name for name in re.findall(r"\((docs/\w+\.md)\)", table)) == PAGES[1:]


def test_the_listed_functions_exist_with_their_arguments():
    table = (ROOT / "docs/python.md").read_text("utf-8").partition("## Functions")[2]
    calls = re.findall(r"^\| `([\w.]+)\((.*?)\)`", table, re.M)
    assert len(calls) > 10
    for name, arguments in calls:
        module, _, member = f"fur_mesa.{name}".rpartition(".")
        function = pkgutil.resolve_name(f"{module}:{member}")
        taken = inspect.signature(getattr(function, "f", function)).parameters  # in a component
        for argument, default in re.findall(r"(\w+)(?:=([^,]+))?", arguments):
            assert not default or taken[argument].default == eval(default), name
            assert argument in taken, name


def commands(page):
    """Installing is left to CI, which runs the README's test command."""
    return [text for text in blocks(page, "sh") if "venv" not in text]


def test_the_manual_has_its_examples():
    assert sum(len(commands(page)) + bool(blocks(page, "python")) for page in PAGES) > 15


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_command_and_program_runs_as_written(page, folder):
    shutil.copytree(ROOT / "examples", "examples")
    for line in "".join(commands(page)).splitlines():
        if words := shlex.split(line, comments=True):
            output_of(*STARTS[words[0]], *words[1:])
    if programs := blocks(page, "python"):
        (folder / "page.py").write_text("\n".join(programs), "utf-8")
        output_of("page.py")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_commands_mean_the_same_in_powershell(page):
    unrun = "".join(blocks(page, "text")).splitlines()
    lines = [line for line in unrun if re.match(r"(\w+=\S+ )?(fur-mesa|solara|dask|python) ", line)]
    for line in lines + "".join(commands(page)).splitlines():
        plain = re.sub(r""""[^"$`\\]*"|'[^'"]*'|(^| )#.*""", "", line)  # but for quotes and remarks
        assert re.fullmatch(r"([a-z-]+( [\w ./:=~-]*)?)?", plain), line


@pytest.mark.parametrize("page", [*PAGES, ROOT / "CONTRIBUTING.md"], ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for name, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = (page.parent / name).resolve() if name else page
        if "fur_mesa" not in name or (ROOT / "fur_mesa").exists():  # a wheel's tests have no source
            assert target.exists(), name
        if anchor:
            titles = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", t.lower()).replace(" ", "-") for t in titles]
