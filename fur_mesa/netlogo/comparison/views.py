"""Checking a run against a picture of NetLogo's view."""

from itertools import chain, islice
from pathlib import Path
from typing import NamedTuple

import numpy as np
from PIL import Image, ImageColor

from fur_mesa.fit.grid import find_grids, read_coat
from fur_mesa.fit.opening import MAX_PIXELS, open_picture
from fur_mesa.model import FurModel
from fur_mesa.presets import Coat
from fur_mesa.runs.running import advance, finish
from fur_mesa.support.world import Colors

_READINGS = 25  # enough for every way that a thin border can hide among patches of its colour


class Match(NamedTuple):
    tick: int
    theirs: Colors
    ours: Colors


def read_view(path: Path, width: int, height: int, coat: Coat) -> list[Colors]:
    """The ways to read a picture as a world of this size. There is none if it shows another."""
    image = open_picture(path, pixels=MAX_PIXELS).image
    if image.width % width == image.height % height == 0:  # as export-view writes it
        patches = image.resize((width, height), Image.Resampling.NEAREST)
        shades = [(np.asarray(patches) == ImageColor.getrgb(c)).all(axis=2) for c in coat]
        is_sharp = patches.resize(image.size, Image.Resampling.NEAREST) == image
        if is_sharp and np.any(shades, axis=0).all():
            return [shades[1]]
    return [*islice(read_coat(image, width, height), _READINGS)]


def size_shown(path: Path, width: int, height: int) -> tuple[int, int]:
    """The width and height of the world in a picture that is not of the expected size."""
    for grid in find_grids(open_picture(path), (height, width)):
        rows, columns = grid.light[grid.extents((height, width))[0]].shape
        return columns, rows
    raise ValueError(
        f"{path.name} shows no grid of patches. Write the picture with NetLogo's export-view. If "
        "you did, give the world's size with --width and --height, or --model."
    )


def nearest_tick(readings: list[Colors], model: FurModel, ticks: int | None) -> Match:
    """The moment most like the picture: at `ticks` or, given None, before the model has settled."""
    moments = chain([None], advance(model, None)) if ticks is None else [finish(model, ticks)]
    matches = (Match(model.ticks, theirs, model.colors) for _ in moments for theirs in readings)
    return min(matches, key=lambda match: np.count_nonzero(match.theirs != match.ours))
