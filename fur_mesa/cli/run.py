"""`fur-mesa run`."""

from pathlib import Path
from typing import Any

import click
import numpy as np

from fur_mesa import presets
from fur_mesa.cli import options
from fur_mesa.model import FurModel
from fur_mesa.netlogo import export_world, import_world
from fur_mesa.netlogo.worlds.writer import check_exportable
from fur_mesa.parameters import MAX_SIDE, TICKS, check, dashed
from fur_mesa.patterns import drawing
from fur_mesa.pictures.film import MAX_PIXELS, Film
from fur_mesa.pictures.recipe import read_recipe, write_png
from fur_mesa.runs.running import advance, status_text
from fur_mesa.support.values import whole
from fur_mesa.support.writing import check_writable, replacing

_KINDS = (".png", ".gif", ".npy", ".csv")


@click.command()
@options.preset
@click.option(
    "--from",
    "source",
    type=options.INPUT,
    help="Go on from a NetLogo world (.csv), take the sliders of a model (.nlogo, .nlogox), "
    "or grow one of our pictures (.png) again. Other options win.",
)
@options.settings("NetLogo's random-seed.  [default: a random one]")
@options.ticks
@click.option(
    "--out",
    "outs",
    type=options.OUTPUT,
    multiple=True,
    help="Write a .png, an animated .gif, a NumPy .npy or a NetLogo world .csv. May be repeated.",
)
@click.option("--scale", metavar="N", help="Pixels for each patch.  [default: to fit 640]")
@options.overwrite
@options.engine
def run(
    preset: str | None,
    source: Path | None,
    ticks: Any,
    outs: tuple[Path, ...],
    scale: Any,
    overwrite: bool,
    engine: str,
    **settings: Any,
) -> None:
    """Grow one coat, print its measures, and save it.

    \b
    fur-mesa run --preset zebra --seed 1 --out zebra.png --out zebra.gif
    fur-mesa run --seed 0 --ticks 75 --out world.csv
    """
    ticks = None if ticks is None else check("--ticks", ticks, TICKS)
    scale = None if scale is None else check("--scale", scale, whole(1, 1000))
    kinds = [out.suffix.lower() for out in outs]
    for out, kind in zip(outs, kinds, strict=True):
        if kind not in _KINDS:
            raise ValueError(f"--out must end in {', '.join(_KINDS)}, unlike {out.name}.")
        check_writable(out, overwrite=overwrite)

    sliders = presets.find(preset).sliders if preset else {}
    model, recipe_ticks = _model(source, sliders | options.given(settings) | {"engine": engine})
    if preset:
        model.coat = presets.find(preset).coat
    scale = scale or drawing.fitting_scale(model.width, model.height, 640)
    if {".png", ".gif"} & {*kinds}:
        width, height = model.width * scale, model.height * scale
        if width * height > MAX_PIXELS or max(width, height) > MAX_SIDE:
            raise ValueError(f"A picture of {width} x {height} pixels is too large: lower --scale.")
    if ".csv" in kinds:
        check_exportable(model)

    click.echo(f"seed: {'unknown (imported)' if model.seed is None else model.seed}")
    film = Film(model.colors, scale) if ".gif" in kinds else None
    for _ in advance(model, recipe_ticks if ticks is None else ticks):
        if film:
            film.add(model.colors)

    for out, kind in zip(outs, kinds, strict=True):
        if kind == ".csv":
            export_world(model, out)
            continue
        with replacing(out) as file:
            if kind == ".png":
                write_png(model, file, scale)
            elif kind == ".npy":
                np.save(file, model.colors)
            elif film:
                film.write(file, model.coat)
    _report(model)
    if film and film.every > 1:
        options.note(f"The run was long, so the GIF shows one tick in {film.every}.")
    for out in outs:
        options.note(f"Wrote {out}")


def _model(source: Path | None, chosen: dict[str, Any]) -> tuple[FurModel, int | None]:
    """The model to run, and the ticks that its source asks for."""
    if source is None:
        return FurModel(**chosen), None
    if source.suffix.lower() in (".nlogo", ".nlogox"):
        return FurModel(**options.overridden(options.model_file(source).keywords, chosen)), None
    if source.suffix.lower() == ".png":
        recipe = read_recipe(source)
        model = FurModel(**options.overridden(recipe.keywords, chosen))
        model.coat = recipe.coat
        return model, recipe.ticks
    model = import_world(source, **chosen)
    if model.tie != "netlogo":
        options.note(f"Going on with the tie rule {model.tie!r}, which is not NetLogo's.")
    return model, None


def _report(model: FurModel) -> None:
    click.echo(f"ticks: {model.ticks}\nstatus: {status_text(model)}\nwhite: {model.white}")
    for name, value in vars(model.describe()).items():
        shown = round(value, 4) if isinstance(value, float) else "none" if value is None else value
        click.echo(f"{dashed(name)}: {shown}")
