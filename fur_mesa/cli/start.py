"""Where `fur-mesa run` starts from: a file, a preset and the options, before any model is made."""

import warnings
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from itertools import accumulate
from pathlib import Path
from typing import Any

from fur_mesa import presets, rules
from fur_mesa.cli import options
from fur_mesa.engines import check_size
from fur_mesa.model import FurModel
from fur_mesa.neighborhood import Neighborhood, ellipses
from fur_mesa.netlogo.worlds.reader import import_world
from fur_mesa.parameters import DEFAULTS, RADII, check
from fur_mesa.pictures.recipe import read_recipe
from fur_mesa.runs.stages import Stage, read_stages
from fur_mesa.support.sniffing import Kind, expect, kind_of
from fur_mesa.support.world import World, centred


@dataclass(frozen=True)
class Start:
    make: Callable[[], FurModel]  # which can take long, so the limits are checked first
    first: Neighborhood
    stages: tuple[Stage, ...]
    ticks: int | None
    coat: presets.Coat
    from_seed: bool = True  # whether setup and go alone repeat the run

    def last_neighborhoods(self) -> list[Neighborhood]:
        """Those of the stages in which the run may end: any that it is not sure to have left."""
        latest_ends = accumulate(stage.after for stage in self.stages)
        left = sum(self.ticks is None or end <= self.ticks for end in latest_ends)
        later = [ellipses(self.first.world, *stage.radii.values()) for stage in self.stages]
        return [self.first, *later][left:]


def choose_start(
    source: Path | None, preset: str | None, given: dict[str, Any], ticks: int | None
) -> Start:
    """The options win over the preset, and both win over the file."""
    chosen = {"stages": None} | presets.find(preset).sliders | given if preset else given
    coat = presets.find(preset).coat if preset else None
    keywords: dict[str, Any] = {}
    if source and kind_of(source) in (Kind.RECIPE, Kind.PICTURE):
        recipe = read_recipe(source)
        if said := rules.difference(recipe.rule, rules.label(given["patch_class"])):
            warnings.warn(f"{source.name}: {said}", stacklevel=1)
        if recipe.packed:
            model = recipe.model(**chosen)
            return _going_on(model, 0 if ticks is None else ticks, coat or recipe.coat)
        keywords, coat = recipe.keywords, coat or recipe.coat
        # The picture's ticks would end a run with other stages at no particular point.
        if ticks is None and chosen.get("stages", keywords.get("stages")) == keywords.get("stages"):
            ticks = recipe.ticks
    elif source and expect(source, Kind.WORLD, Kind.MODEL, Kind.RECIPE) is Kind.MODEL:
        keywords = options.model_file(source).keywords
    elif source:
        return _from_world(source, chosen, ticks)
    keywords = options.overridden(keywords, chosen)
    make = partial(FurModel, **keywords)
    return Start(make, *_shapes(keywords), ticks, coat or presets.BLACK_AND_WHITE)


def _from_world(source: Path, chosen: dict[str, Any], ticks: int | None) -> Start:
    model = import_world(source, **chosen)
    if model.tie != "netlogo":
        options.note(f"Going on with the tie rule {model.tie!r}, which is not NetLogo's.")
    return _going_on(model, ticks, model.coat)


def _going_on(model: FurModel, ticks: int | None, coat: presets.Coat) -> Start:
    later = model.stages[model.stage - 1 :]
    return Start(lambda: model, model.neighborhood, later, ticks, coat, from_seed=False)


def _shapes(keywords: dict[str, Any]) -> tuple[Neighborhood, tuple[Stage, ...]]:
    """The neighbourhood and the later stages that a model with these keywords will have."""
    given = {name: check(name, value) for name, value in keywords.items() if name in DEFAULTS}
    values = DEFAULTS | given
    width, height = values["width"], values["height"]
    check_size(values["engine"], width, height)
    corner = given.get("min_pxcor", centred(width)), given.get("min_pycor", centred(height))
    shape = partial(ellipses, World(width, height, values["wrap_x"], values["wrap_y"], *corner))
    first = shape(*(values[name] for name in RADII))
    return first, read_stages(keywords.get("stages"), values, shape)
