"""The options that the commands share."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from fur_mesa.cli.reporting import say
from fur_mesa.files.reading import expanded
from fur_mesa.parameters import PARAMETERS, SETTINGS, SETTLE_TICKS, dashed
from fur_mesa.presets import PRESETS


class _Path(click.Path):
    def convert(self, value: Any, param: Any, ctx: Any) -> Any:
        return super().convert(expanded(value), param, ctx)


INPUT = _Path(exists=True, dir_okay=False, path_type=Path)
OUTPUT = _Path(readable=False, path_type=Path)

engine = click.option(
    "--engine",
    metavar="NAME",
    help=f"{PARAMETERS['engine'].help}  [default: array, or agents if the rule is changed]",
)
rule = click.option(
    "--rule", type=INPUT, help="A Python file with one subclass of Patch, whose rule is followed."
)
overwrite = click.option("--overwrite", is_flag=True, help="Replace output files that exist.")
preset = click.option("--preset", metavar="NAME", help=f"Start from: {', '.join(PRESETS)}.")
progress = click.option(
    "--progress/--no-progress", default=True, help="Show a progress bar.  [default: show]"
)
stages = click.option(
    "--stage",
    "stages",
    multiple=True,
    metavar="TEXT",
    help='New radii and ratio for when the coat has settled, as in "inner=1 outer=6 ratio=0.08". '
    "May be repeated. It replaces the stages of a preset or a picture, and 'none' removes them.",
)
ticks = click.option(
    "--ticks", metavar="N", help=f"Ticks to run.  [default: until settled, at most {SETTLE_TICKS}]"
)


def settings(seed_help: str) -> Callable[[Callable[..., None]], Callable[..., None]]:
    """An option for each of the model's settings. One that is not given arrives as None."""

    def decorate(command: Callable[..., None]) -> Callable[..., None]:
        for name in reversed(SETTINGS):
            parameter, flag = PARAMETERS[name], f"--{dashed(name)}"
            text = f"{parameter.help}  [default: {str(parameter.default).lower()}]"
            form: dict[str, Any] = {"metavar": "RULE" if name == "tie" else "N"}
            if parameter.values.type is bool:
                form = {"metavar": "[true|false]", "is_flag": False, "flag_value": "true"}
                negation = click.option(f"--no-{flag[2:]}", is_flag=True, help=f"As {flag} false.")
                command = negation(command)
            command = click.option(flag, help=seed_help if name == "seed" else text, **form)(
                command
            )
        return command

    return decorate


def given(options: dict[str, Any]) -> dict[str, Any]:
    """The settings that were given, from the options of `settings` and `stages`."""
    chosen = {name: options[name] for name in SETTINGS if options[name] is not None}
    if options.get("stages"):
        chosen["stages"] = ";".join(options["stages"])
    return chosen | {name: "false" for name in SETTINGS if options.get(f"no_{name}")}


def patch_class(rule: Path | None) -> Any:
    from fur_mesa import Patch, rules

    return rules.load(rule) if rule else Patch


def note(text: str) -> None:
    say(text, err=True)
