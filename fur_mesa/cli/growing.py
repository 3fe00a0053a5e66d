"""The work of `fur-mesa run`: growing one coat, saving it and reporting on it."""

import math
import warnings
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from fur_mesa import rules
from fur_mesa.bodies.camera import view_of
from fur_mesa.bodies.film import BodyFilm
from fur_mesa.bodies.model import BodyModel
from fur_mesa.bodies.recipe import BodyRecipe
from fur_mesa.cli.reporting import say
from fur_mesa.cli.start import Start
from fur_mesa.model import FurModel
from fur_mesa.netlogo.commands import netlogo_commands
from fur_mesa.netlogo.worlds.writer import check_file_size, what_is_lost, world_lines
from fur_mesa.parameters import RADII, dashed
from fur_mesa.patterns import drawing, predict
from fur_mesa.pictures.film import Film
from fur_mesa.pictures.recipe import write_png
from fur_mesa.pictures.sizes import check_picture
from fur_mesa.runs.running import advance, status_text
from fur_mesa.support.progress import Phases
from fur_mesa.support.writing import replacing

_TICKS_A_PHASE = 30  # about as many as take as long as the setup, or the measures


def grow(
    start: Start, outs: Sequence[Path], scale: int | None, *, progress: bool, commands: bool = False
) -> None:
    kinds = {out: out.suffix.lower() for out in outs}
    if start.view:
        _refuse_on_a_body({*kinds.values()}, scale, commands=commands)
    else:
        world = start.first.world
        scale = scale or drawing.fitting_scale(world.width, world.height, 640)
        _check_limits(start, {*kinds.values()}, scale)

    weight = (start.ticks or _TICKS_A_PHASE * (1 + len(start.stages))) / _TICKS_A_PHASE
    with Phases(2 + weight + len(outs), shown=progress) as phases:
        model = phases.do("setting up", start.make)
        model.coat = start.coat
        say(f"seed: {'unknown (imported)' if model.seed is None else model.seed}", err=commands)
        film = _film(model, start, scale) if ".gif" in kinds.values() else None
        phases.do("ticking", partial(_tick, model, start.ticks, film, phases), weight)
        for out, kind in kinds.items():
            with replacing(out) as file:
                write = partial(_write, model, start, kind, file, scale, film)
                phases.do(f"writing {out.name}", write)
            say(f"Wrote {out}", err=True)
        report = {} if commands else phases.do("measuring", partial(_report, model))

    if commands:
        say(netlogo_commands(model, from_seed=start.from_seed))
    for name, value in report.items():
        shown = round(value, 4) if isinstance(value, float) else "none" if value is None else value
        say(f"{dashed(name)}: {shown}")
    if film and film.every > 1:
        say(f"The run was long, so the GIF shows one tick in {film.every}.", err=True)
    if ".csv" in kinds.values() and (lost := what_is_lost(model)):
        warnings.warn(lost, stacklevel=1)


def _check_limits(start: Start, kinds: set[str], scale: int) -> None:
    world = start.first.world
    if kinds & {".png", ".gif"}:
        check_picture(world.width, world.height, scale, gif=".gif" in kinds)
    if ".csv" in kinds:
        for neighborhood in start.last_neighborhoods():
            check_file_size(neighborhood)


def _refuse_on_a_body(kinds: set[str], scale: int | None, *, commands: bool) -> None:
    if ".csv" in kinds or commands:
        what = "its commands can't grow this coat" if commands else "a world file can't hold one"
        raise ValueError(f"NetLogo has no bodies, so {what}. Save a .png, a .gif or a .npy.")
    if scale:
        raise ValueError("--scale is for the flat skin's square patches. For a body, use --pixels.")


def _film(model: Any, start: Start, scale: Any) -> Film:
    if start.view:
        return BodyFilm(model.shades, view_of(model.body, *start.view))
    return Film(model.shades, scale)


def _tick(model: FurModel, ticks: int | None, film: Film | None, phases: Phases) -> None:
    for done, _ in enumerate(advance(model, ticks), start=1):
        if film:
            film.add(model.shades)
        if ticks:
            phases.label, phases.fraction = f"tick {done} of {ticks}", done / ticks
        else:  # a guess, from the changes dying away about exponentially in each stage
            left = math.log1p(model.changed) / math.log1p(model.world.size)
            phases.fraction = max(phases.fraction, (model.stage - left) / (len(model.stages) + 1))
            phases.label = f"tick {done}, {model.changed:,} patches changed"


def _write(
    model: Any, start: Start, kind: str, file: BinaryIO, scale: Any, film: Film | None
) -> None:
    if kind == ".png" and start.view:
        recipe = BodyRecipe.of(model, from_seed=start.from_seed, turn=start.view[0])
        recipe.save(model.picture(*start.view), file)
    elif kind == ".png":
        write_png(model, file, scale, from_seed=start.from_seed)
    elif kind == ".npy":
        np.save(file, model.colors)
    elif kind == ".csv":
        file.writelines(line.encode() for line in world_lines(model))
    elif film:
        film.write(file, model.coat, rules.label_of(model))


def _report(model: FurModel) -> dict[str, Any]:
    report = {"ticks": model.ticks, "status": status_text(model), "white": model.white}
    if isinstance(model, BodyModel):
        report |= {"body": model.body.shape.name, "size": model.size}
    else:
        report |= vars(model.describe())
    if model.stages:
        report["stage"] = f"{model.stage} of {len(model.stages) + 1}"
    if rule := rules.label_of(model):
        report["rule"] = rule
    if isinstance(model, BodyModel):
        return report
    if rule:
        return report | _no_prediction("predict assumes NetLogo's rule")
    first = model.settings()
    try:
        said = predict(**{name: first[name] for name in (*RADII, "ratio")})
    except ValueError:  # such as radii past the limit, which a small world cuts short
        return report | {"predicted_kind": None}
    if model.stages:
        return report | _no_prediction("predict is for one stage", said.balance)
    start = "a half-white start"
    if (density := first["initial_density"]) != 50:
        start += f" (this one is {density}% white)"
    return report | _prediction(said.kind, said.wavelength, said.orientation, said.balance, start)


def _no_prediction(reason: str, balance: float | None = None) -> dict[str, Any]:
    return _prediction(None, None, None, balance, f"nothing, as {reason}")


def _prediction(*values: Any) -> dict[str, Any]:
    names = "predicted_kind predicted_wavelength predicted_orientation balance_ratio predicted_for"
    return dict(zip(names.split(), values, strict=True))
