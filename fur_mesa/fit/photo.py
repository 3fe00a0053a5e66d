"""Sliders that grow the kind of coat that a photo shows."""

import math
from contextlib import suppress
from functools import lru_cache
from statistics import fmean
from typing import Any, NamedTuple

import numpy as np

from fur_mesa.fit.catalogue import Sliders, candidates
from fur_mesa.fit.kinds import NoPattern, Sight, as_kind, look
from fur_mesa.fit.locating import find_coat
from fur_mesa.fit.opening import Picture
from fur_mesa.fit.result import Fit, Progress, part_of
from fur_mesa.fit.traits import Traits, measure_traits
from fur_mesa.model import FurModel
from fur_mesa.parameters import RADII
from fur_mesa.patterns import drawing
from fur_mesa.presets import Coat, ThreeColors, TwoColors
from fur_mesa.runs.running import finish

_FINALISTS = 6
_SEEDS = (1, 2, 3)
# What `describe` should call the coat. White patches are light, or else the later stages' marks.
_DESCRIBED = {"stripes": "stripes", "maze": "maze", "dark spots": "holes", "light spots": "spots"}


class _Grown(NamedTuple):
    traits: Traits
    wavelength: float
    of_its_kind: bool


def fit_photo(picture: Picture, kind: str | None, pitch: float | None, progress: Progress) -> Fit:
    """`pitch` is the pixels for each patch, if the picture shows a grid of them."""
    whole = picture
    picture, sight = _best_view(whole)
    sight = as_kind(sight, kind or sight.kind)
    progress(0.2)
    period = sight.period * sight.tones.scale * picture.scale
    sliders, grown = _choose(sight, period / pitch if pitch else None, part_of(progress, 0.2, 1))
    sliders, angle = _turned(sliders, sight.traits.waves.direction)

    closeness = fmean(math.exp(-(sight.traits.distance(coat.traits) ** 2) / 2) for coat in grown)
    closeness /= 1 if sight.regular else 2
    if closeness < 0.1 and not kind:
        raise NoPattern("nothing that the rule grows is like this picture")
    notes = {
        "This looks like a Fur coat, but it has not settled under any setting of NetLogo's "
        "sliders that grows such a coat, so it was matched as a photo is.": pitch,
        f"The best patch of coat is at {','.join(map(str, picture.box))}, and only that was "
        "fitted. Give a crop to choose another.": picture is not whole,
        "The marks are uneven in size or spacing, so these sliders are a rough guess.": (
            not sight.regular
        ),
        "The picture holds few repeats, so the kind and the scale are uncertain.": (
            sight.repeats < 3.5
        ),
        "This coat needs later stages, and radii that NetLogo's sliders don't offer.": (
            "stages" in sliders
        ),
    }

    coat = _colors(sight)
    reading = drawing.picture(sight.tones.light != _white_is_dark(sight.kind), coat)
    return Fit(
        exact=False,
        sliders=sliders,
        pixels_per_patch=round(period / fmean(coat.wavelength for coat in grown), 3),
        angle=round(angle, 1),
        kind=sight.kind,
        closeness=round(closeness, 2),
        coat=coat,
        crop=picture.box,
        notes=tuple(note for note, holds in notes.items() if holds),
        picture=picture.image,
        reading=reading.convert("RGB"),
        unsure=not kind and (sight.repeats < 3.5 or not sight.regular),
    )


def _turned(sliders: Sliders, direction: float) -> tuple[Sliders, float]:
    """Sliders whose marks lie along the nearer axis, and the angle that is left to turn."""
    inner_x, inner_y, outer_x, outer_y = (sliders[name] for name in RADII)
    if (inner_x, outer_x) == (inner_y, outer_y):
        return sliders, 0.0
    if 45 <= direction < 135:
        return sliders, direction - 90
    swapped = dict(zip(RADII, (inner_y, inner_x, outer_y, outer_x), strict=True))
    return sliders | swapped, (direction + 90) % 180 - 90


def _best_view(picture: Picture) -> tuple[Picture, Sight]:
    """The whole picture if it is all coat, and otherwise its best patch."""
    whole: Sight | NoPattern
    try:
        whole = look(picture.image)
        if whole.regular and whole.repeats > 4 and whole.tones.coverage > 0.9:
            return picture, whole
    except NoPattern as refusal:
        whole = refusal
    for box in find_coat(picture.image):
        with suppress(NoPattern):
            part = picture.part(box)
            sight = look(part.image)
            if sight.regular and sight.repeats > 3:
                return part, sight
    if isinstance(whole, NoPattern):
        raise whole
    return picture, whole


def _choose(
    sight: Sight, wavelength: float | None, progress: Progress
) -> tuple[Sliders, list[_Grown]]:
    """Grow every candidate once, then the best few again, so that no lucky seed wins."""

    def fault(coat: _Grown) -> float:
        rescaling = min(1, 3 * abs(math.log(coat.wavelength / wavelength))) if wavelength else 0
        return sight.traits.distance(coat.traits) + 3 * (not coat.of_its_kind) + rescaling

    keys = [tuple(sliders.items()) for sliders in candidates(sight.kind)]
    faults = {}
    for done, key in enumerate(keys, start=1):
        faults[key] = fault(_grow(key, sight.kind, 0))
        progress(0.8 * done / len(keys))
    finals = {}
    for done, key in enumerate(sorted(keys, key=faults.__getitem__)[:_FINALISTS], start=1):
        finals[key] = [_grow(key, sight.kind, seed) for seed in _SEEDS]
        progress(0.8 + 0.2 * done / _FINALISTS)

    def total_fault(key: Any) -> float:
        wavering = np.log([coat.wavelength for coat in finals[key]]).std()
        return (faults[key] + sum(map(fault, finals[key]))) / (1 + len(_SEEDS)) + 5 * wavering

    best = min(finals, key=total_fault)
    return dict(best), finals[best]


@lru_cache(maxsize=4096)
def _grow(sliders: tuple[tuple[str, Any], ...], kind: str, seed: int) -> _Grown:
    # Finalists get a larger world, and so do later stages, whose marks are larger.
    side = int((160 if seed else 112) * (1 if kind in _DESCRIBED else 1.5))
    model = FurModel(**dict(sliders), width=side, height=side, seed=seed, engine="array")
    model.coat = ThreeColors("black", "white", "grey")  # so that `shades` has the hearts
    white = finish(model, None).colors
    rosettes = model.shades > 0 if kind == "rosettes" else None
    traits = measure_traits(white != _white_is_dark(kind), rosettes)
    described = model.describe()
    return _Grown(
        traits,
        described.wavelength or traits.waves.period,
        _DESCRIBED.get(kind, described.kind) == described.kind and bool(described.wavelength),
    )


def _white_is_dark(kind: str) -> bool:
    return kind in ("rosettes", "dark polygons")


def _colors(sight: Sight) -> Coat:
    tones = sight.tones
    # Pixels near an outline are a blend, so each colour comes from the purer half of its own.
    dark, light = (
        tones.color(side & (purity >= np.median(purity[side])))
        for side, purity in ((~tones.light, -tones.shade), (tones.light, tones.shade))
    )
    if sight.kind == "rosettes" and sight.marks is not None:
        hearts = sight.marks & (tones.shade > 0.4)
        return ThreeColors(light, dark, tones.color(hearts) if hearts.any() else light)
    return TwoColors(light, dark) if _white_is_dark(sight.kind) else TwoColors(dark, light)
