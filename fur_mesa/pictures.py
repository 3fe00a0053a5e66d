"""Picture files: a PNG that can be grown again, an animated GIF, and saved figures."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any, BinaryIO

from PIL import ImageColor, PngImagePlugin

from fur_mesa import render
from fur_mesa.files import check_writable, replacing
from fur_mesa.model import FurModel
from fur_mesa.neighborhood import Colors
from fur_mesa.parameters import SETTINGS, TICKS, check

MAX_PIXELS = 16_384 * 16_384
MAX_FRAMES = 500
_KEY = "fur-mesa"
_FORMAT = 1


@dataclass(frozen=True)
class Recipe:
    """How to grow a picture again: `FurModel(**keywords)`, then so many ticks."""

    keywords: dict[str, Any]
    ticks: int
    coat: render.Coat


def write_png(model: FurModel, file: BinaryIO, scale: int, *, from_seed: bool = True) -> None:
    """Write the coat and its recipe. A run that setup and go alone won't repeat gets no seed."""
    world = model._world
    keywords = model._settings() | {"min_pxcor": world.min_pxcor, "min_pycor": world.min_pycor}
    if not from_seed:
        keywords["seed"] = None
    recipe = {"format": _FORMAT, "settings": keywords, "ticks": model.ticks, "coat": model.coat}
    info = PngImagePlugin.PngInfo()
    info.add_text(_KEY, json.dumps(recipe))
    render.picture(model.colors, model.coat, scale).save(file, "PNG", pnginfo=info)


def read_recipe(path: Path) -> Recipe:
    with path.open("rb") as file:
        try:
            recipe = json.loads(PngImagePlugin.PngImageFile(file).info[_KEY])
            version, settings = recipe["format"], recipe["settings"]
            keywords = {name: settings[name] for name in (*SETTINGS, "min_pxcor", "min_pycor")}
            coat = render.Coat(*recipe["coat"])
            for color in coat:
                ImageColor.getrgb(color)
            ticks = recipe["ticks"]
        except (KeyError, OSError, RecursionError, SyntaxError, TypeError, ValueError):
            raise ValueError(
                f"{path.name} holds no fur-mesa settings. Use a PNG as fur-mesa wrote it: "
                "image editors drop them."
            ) from None
    if version != _FORMAT:
        raise ValueError(f"{path.name} was written by a newer fur-mesa: upgrade to read it.")
    if keywords["seed"] is None:
        raise ValueError(
            f"{path.name} shows a run that was imported, restarted or changed on the way, so no "
            "seed grows it. Save such a run as a world file."
        )
    return Recipe(keywords, check("ticks", ticks, TICKS), coat)


class Film:
    """The frames of a GIF. A run too long to keep whole is kept at every 2nd, 4th... tick."""

    def __init__(self, first: Colors, scale: int) -> None:
        self.every = 1
        self._scale, self._frames, self._seen = scale, [first], 0
        self._room = max(2, min(MAX_FRAMES, MAX_PIXELS // (first.size * scale**2)))
        self._last = first

    def add(self, colors: Colors) -> None:
        self._seen, self._last = self._seen + 1, colors
        if self._seen % self.every == 0:
            self._frames.append(colors)
        if len(self._frames) > self._room:
            self._frames, self.every = self._frames[::2], self.every * 2

    def write(self, file: BinaryIO, coat: render.Coat) -> None:
        frames = self._frames if self._frames[-1] is self._last else [*self._frames, self._last]
        first, *rest = (render.picture(frame, coat, self._scale) for frame in frames)
        pauses = [200] * len(rest) + [1500]
        first.save(file, "GIF", save_all=True, append_images=rest, duration=pauses, loop=0)


def check_figure_path(path: Path, *, overwrite: bool) -> None:
    if path.suffix.lower() not in (".png", ".svg", ".pdf"):
        raise ValueError(f"A plot is a .png, .svg or .pdf file, not {path.name}.")
    check_writable(path, overwrite=overwrite)


def save_figure(figure: Any, path: Path) -> None:
    with replacing(path) as file:
        figure.savefig(file, format=path.suffix[1:].lower(), dpi=110)
