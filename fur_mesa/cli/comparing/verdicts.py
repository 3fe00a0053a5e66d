"""What each kind of comparison takes and gives, and its words for what it assumed."""

from typing import Any

from fur_mesa.model import FurModel
from fur_mesa.netlogo.comparison.findings import Finding
from fur_mesa.netlogo.text import spell
from fur_mesa.parameters import DEFAULTS, SETTINGS, dashed

Given = dict[str, Any]  # the command's arguments and options
Verdict = tuple[list[Finding], str]  # and what was assumed


def listed(keywords: dict[str, Any], *left_out: str) -> str:
    settings = DEFAULTS | keywords
    names = [name for name in SETTINGS if name != "seed" and dashed(name) not in left_out]
    names += ["stages"] if "stages" in keywords else []
    return ", ".join(f"{dashed(name)} {spell(settings[name])}" for name in names)


def from_seed(model: FurModel, ticks: int) -> str:
    return (
        f"NetLogo ran `random-seed {model.seed} setup repeat {ticks} [go]`, with no restart and no "
        f"slider moved, at {listed(model.settings())}."
    )
