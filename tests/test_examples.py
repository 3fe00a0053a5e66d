import os
import re
import subprocess
import sys

import pytest
from harness import ROOT

PRINTS = {
    "animals": r"(.+: stable\n){6}",
    "batch_study": r"0.20 +white.*\n0.27 +holes.*\n0.35 +maze.*\n0.50 +spots",
    "fit_photo": r"Rosettes: a close match",
    "gallery": r"([\w-]+: stable\n){9}",
    "gradient": r"\A\Z",  # the manual runs it
    "kernel": r"(predicted (\w+), grew \2\n){5}",
    "stages": r"stage 1 ended at tick 12\nstage 2 ended at tick 18\nstage 3",
    "literal_wording": r"white cells inhibit: stripes\nblack cells inhibit: (?!stripes)\w+",
    "stock_page": r"\A\Z",  # test_mesa.py presses its buttons
    "stronger": r"\A\Z",  # tests/rules runs it
    "tail": r"11 patches wide\n.* 8 patches wide\n.* 4 patches wide",
    "textbook": "b: maze\nc: spots\nd: stripes\ne: stripes",
    "third_color": r"\d{3} gold patches",
}


@pytest.mark.parametrize("script", sorted((ROOT / "examples").glob("*.py")), ids=lambda s: s.stem)
def test_example(script, folder):
    environment = os.environ | {"MPLBACKEND": "agg"}
    output = subprocess.check_output([sys.executable, script], text=True, env=environment)
    assert re.search(PRINTS[script.stem], output), output
    assert (folder / f"{script.stem}.png").exists() == (
        script.stem not in ("batch_study", "gradient", "stock_page", "stronger")
    )
