"""Where `fur-mesa run` starts from: a file, a preset and the options, before any model is made."""

import warnings
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from itertools import accumulate
from pathlib import Path
from typing import Any

from fur_mesa import presets, rules
from fur_mesa.bodies.body import DEFAULT_SIZE
from fur_mesa.bodies.camera import DEFAULT_PIXELS, DEFAULT_TURN, PIXELS
from fur_mesa.bodies.model import BodyModel
from fur_mesa.bodies.recipe import BodyRecipe, read_any_recipe
from fur_mesa.bodies.world import FLAT_SETTINGS, BodyWorld, NotFlat, fitted_sliders, for_a_body
from fur_mesa.engines import check_size
from fur_mesa.files.sniffing import Kind, expect, kind_of
from fur_mesa.model import FurModel
from fur_mesa.neighborhood import Neighborhood, ellipses
from fur_mesa.netlogo.model_file import model_note, read_model
from fur_mesa.netlogo.worlds.reader import import_world
from fur_mesa.parameters import DEFAULTS, RADII, check, dashed, overridden
from fur_mesa.pictures.recipe import Recipe
from fur_mesa.runs.stages import Stage, read_stages
from fur_mesa.space.world import World
from fur_mesa.values.checking import NUMBER

Note = Callable[[str], None]


@dataclass(frozen=True)
class Start:
    make: Callable[[], FurModel]  # which can take long, so the limits are checked first
    first: Neighborhood
    stages: tuple[Stage, ...]
    ticks: int | None
    palette: presets.Palette
    from_seed: bool = True  # whether setup and go alone repeat the run
    view: tuple[float, int] | None = None  # for a body, the turn and the pixels

    def last_neighborhoods(self) -> list[Neighborhood]:
        """Those of the stages in which the run may end: any that it is not sure to have left."""
        latest_ends = accumulate(stage.after for stage in self.stages)
        left = sum(self.ticks is None or end <= self.ticks for end in latest_ends)
        later = [ellipses(self.first.world, *stage.radii.values()) for stage in self.stages]
        return [self.first, *later][left:]


def choose_start(
    source: Path | None, preset: str | None, given: dict[str, Any], ticks: int | None, note: Note
) -> Start:
    """The options win over the preset, and both win over the file."""
    chosen = presets.keywords(preset) | given
    if source and "body" in given and kind_of(source) is Kind.PICTURE:
        _refuse_misplaced(given, is_a_body=True)
        return _fitted(source, for_a_body(chosen), ticks, preset, note)
    recipe = _recipe_in(source, given["patch_class"]) if source else None
    palette = recipe.palette if recipe else presets.BLACK_AND_WHITE
    palette = presets.find(preset).palette if preset else palette
    is_a_body = "body" in given or isinstance(recipe, BodyRecipe)
    _refuse_misplaced(given, is_a_body=is_a_body)
    if recipe and ticks is None and is_a_body == isinstance(recipe, BodyRecipe):
        # The picture's ticks would end a run with other stages at no particular point.
        stages = recipe.keywords.get("stages")
        if chosen.get("stages", stages) == stages:
            ticks = 0 if recipe.packed else recipe.ticks

    kind = source and not recipe and expect(source, Kind.WORLD, Kind.MODEL, Kind.RECIPE)
    if is_a_body and source and kind:
        raise ValueError(
            f"{source.name} is {kind.words}, and NetLogo's files are of the flat skin alone. "
            "Leave out --body, or give the sliders as options."
        )
    if is_a_body:
        return _on_a_body(recipe, for_a_body(chosen), ticks, palette)
    if recipe and recipe.packed:
        return _going_on(recipe.model(**chosen), ticks, palette)
    keywords = recipe.keywords if recipe else {}
    if source and kind is Kind.MODEL:
        keywords = read_model(source).keywords
        note(model_note(source))
    elif source and kind:
        return _from_world(source, chosen, ticks, note)
    keywords = overridden(keywords, chosen)
    return Start(partial(FurModel, **keywords), *_shapes(keywords), ticks, palette)


def _recipe_in(source: Path, patch_class: type) -> Recipe | None:
    if kind_of(source) not in (Kind.RECIPE, Kind.PICTURE):
        return None
    recipe = read_any_recipe(source)
    if said := rules.difference(recipe.rule, rules.label(patch_class)):
        warnings.warn(f"{source.name}: {said}", stacklevel=1)
    return recipe


def _refuse_misplaced(given: dict[str, Any], *, is_a_body: bool) -> None:
    for name in given:
        if is_a_body and name in FLAT_SETTINGS:
            raise NotFlat(f"--{dashed(name)}")
        if not is_a_body and name in ("size", "turn", "pixels"):
            raise ValueError(f"--{name} is for a body: add --body cat, horse or giraffe.")


def _on_a_body(
    recipe: Recipe | None, chosen: dict[str, Any], ticks: int | None, palette: presets.Palette
) -> Start:
    """A flat picture gives only its sliders."""
    turn = chosen.pop("turn", recipe.turn if isinstance(recipe, BodyRecipe) else DEFAULT_TURN)
    pixels = chosen.pop("pixels", DEFAULT_PIXELS)
    view = NUMBER.check("--turn", turn), PIXELS.check("--pixels", pixels)
    keywords = for_a_body(recipe.keywords if recipe else {}) | chosen
    make: Callable[[], FurModel] = partial(BodyModel, **keywords)
    if isinstance(recipe, BodyRecipe):
        make = partial(recipe.model, **chosen)
        if recipe.packed:
            return replace(_going_on(make(), ticks, palette), view=view)
    world: Any = BodyWorld.of(keywords["body"], keywords.get("size", DEFAULT_SIZE))
    values = DEFAULTS | keywords
    first = world.ellipses(*(check(name, values[name]) for name in RADII))
    stages = read_stages(keywords.get("stages"), values, world.ellipses)
    return Start(make, first, stages, ticks, palette, view=view)


def _fitted(
    photo: Path, chosen: dict[str, Any], ticks: int | None, preset: str | None, note: Note
) -> Start:
    from fur_mesa.fit import fit  # it is slow to load

    BodyWorld.of(chosen["body"], chosen.get("size", DEFAULT_SIZE))  # refuse before the search
    found = fit(photo)
    note(f"{photo.name} was fitted. {found.summary}")
    palette = presets.find(preset).palette if preset else found.palette
    return _on_a_body(None, fitted_sliders(found) | chosen, ticks, palette)


def _from_world(source: Path, chosen: dict[str, Any], ticks: int | None, note: Note) -> Start:
    model = import_world(source, **chosen)
    if model.tie != "netlogo":
        note(f"Going on with the tie rule {model.tie!r}, which is not NetLogo's.")
    return _going_on(model, ticks, model.palette)


def _going_on(model: FurModel, ticks: int | None, palette: presets.Palette) -> Start:
    later = model.stages[model.stage - 1 :]
    return Start(lambda: model, model.neighborhood, later, ticks, palette, from_seed=False)


def _shapes(keywords: dict[str, Any]) -> tuple[Neighborhood, tuple[Stage, ...]]:
    """The neighbourhood and the later stages that a model with these keywords will have."""
    values = DEFAULTS | {name: check(name, keywords[name]) for name in DEFAULTS if name in keywords}
    check_size(values["engine"], values["width"], values["height"])
    shape = partial(ellipses, World.of(values))
    first = shape(*(values[name] for name in RADII))
    return first, read_stages(keywords.get("stages"), values, shape)
