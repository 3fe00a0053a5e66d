"""The manual as a reader meets it: every command in order in one folder, and every link."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from harness import ROOT

README = ROOT / "README.md"
PAGES = [
    README,
    *(ROOT / name for name in re.findall(r"\| \[.*?\]\((docs/\w+\.md)\)", README.read_text())),
]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.S | re.M)


def test_the_readme_lists_every_page():
    assert sorted(PAGES[1:]) == sorted((ROOT / "docs").glob("*.md"))


@pytest.mark.skipif(os.name == "nt", reason="the commands are for a POSIX shell")
def test_every_command_and_program_runs_as_written(folder):
    shutil.copytree(ROOT / "examples", "examples")
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    environment, count = os.environ | {"PATH": path, "MPLBACKEND": "agg"}, 0
    for page in PAGES:
        # Installing is left to CI, which runs the README's test command.
        commands = [["bash", "-ec", text] for text in blocks(page, "sh") if "venv" not in text]
        if programs := blocks(page, "python"):
            commands.append([sys.executable, "-c", "\n".join(programs)])
        for command in commands:
            result = subprocess.run(command, env=environment, capture_output=True, text=True)
            assert result.returncode == 0, f"{page.name}:\n{command[-1]}\n{result.stderr[-2000:]}"
            count += 1
    assert count > 15


@pytest.mark.parametrize("page", [*PAGES, ROOT / "CONTRIBUTING.md"], ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for name, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = (page.parent / name).resolve() if name else page
        if "fur_mesa" not in name or (ROOT / "fur_mesa").exists():  # a wheel's tests have no source
            assert target.exists(), name
        if anchor:
            titles = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", t.lower()).replace(" ", "-") for t in titles]
