"""Sliders that grow the kind of coat that a photo shows."""

import math
from functools import lru_cache
from statistics import fmean
from typing import Any, NamedTuple

import numpy as np

from fur_mesa.fit.catalogue import Sliders, candidates
from fur_mesa.fit.kinds import NoPattern, Sight, look
from fur_mesa.fit.locating import find_coat
from fur_mesa.fit.opening import Picture
from fur_mesa.fit.result import Fit, Progress, part_of
from fur_mesa.fit.traits import Traits, measure_traits, spacing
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
    spacing: float  # of its marks
    of_its_kind: bool


def fit_photo(picture: Picture, progress: Progress, notes: list[str]) -> Fit:
    picture, sight = _best_view(picture, notes)
    progress(0.2)
    sliders, grown = _choose(sight, part_of(progress, 0.2, 1))
    waves = sight.traits.waves

    # Spots are matched by their number too, since small ones mislead the spectrum.
    scale = waves.period / fmean(coat.traits.waves.period for coat in grown)
    if sight.marks is not None:
        by_number = spacing(sight.marks) / fmean(coat.spacing for coat in grown)
        scale = (
            by_number if sight.kind == "rosettes" else math.sqrt(scale * min(by_number, 3 * scale))
        )

    angle = 0.0
    inner_x, inner_y, outer_x, outer_y = (sliders[name] for name in RADII)
    if (inner_x, outer_x) != (inner_y, outer_y):
        angle = (waves.direction + 45) % 90 - 45
        if abs(waves.direction - 90) > 45:
            sliders |= zip(RADII, (inner_y, inner_x, outer_y, outer_x), strict=True)

    closeness = fmean(math.exp(-(sight.traits.distance(coat.traits) ** 2) / 2) for coat in grown)
    if not sight.regular:
        closeness /= 2
        notes.append("The marks are uneven in size or spacing, so these sliders are a rough guess.")
    if sight.repeats < 3.5:
        notes.append("The picture holds few repeats, so the kind and the scale are uncertain.")
    if "stages" in sliders:
        notes.append("This coat needs a later stage, and radii that NetLogo's sliders don't offer.")

    coat = _colors(sight)
    reading = drawing.picture(sight.tones.light != _white_is_dark(sight.kind), coat)
    return Fit(
        exact=False,
        sliders=sliders,
        pixels_per_patch=round(scale * sight.tones.scale * picture.scale, 3),
        angle=round(angle, 1),
        kind=sight.kind,
        closeness=round(closeness, 2),
        coat=coat,
        crop=picture.box,
        notes=tuple(notes),
        picture=picture.image,
        reading=reading.convert("RGB"),
    )


def _best_view(picture: Picture, notes: list[str]) -> tuple[Picture, Sight]:
    """The whole picture if it is all coat, and otherwise its best patch."""
    whole = refusal = None
    try:
        whole = look(picture.image)
        if whole.regular and whole.repeats > 4 and whole.tones.coverage > 0.8:
            return picture, whole
    except NoPattern as error:
        refusal = error

    if box := find_coat(picture.image):
        part = picture.part(box)
        if math.prod(part.image.size) < (0.4 if whole else 0.9) * math.prod(picture.image.size):
            try:
                sight = look(part.image)
            except NoPattern:
                sight = None
            if sight and sight.regular and sight.repeats > 3.5:
                notes.append(
                    f"The best patch of coat is at {','.join(map(str, part.box))}, and only that "
                    "was fitted. Give a crop to choose another."
                )
                return part, sight
    if whole is None:
        assert refusal
        raise refusal
    return picture, whole


def _choose(sight: Sight, progress: Progress) -> tuple[Sliders, list[_Grown]]:
    """Grow every candidate once, then the best few again, so that no lucky seed wins."""

    def fault(coat: _Grown) -> float:
        return sight.traits.distance(coat.traits) + 3 * (not coat.of_its_kind)

    keys = [tuple(sliders.items()) for sliders in candidates(sight.kind)]
    faults = {}
    for done, key in enumerate(keys, start=1):
        faults[key] = fault(_grow(key, sight.kind, 0))
        progress(0.8 * done / len(keys))
    finals = {}
    for done, key in enumerate(sorted(keys, key=faults.__getitem__)[:_FINALISTS], start=1):
        finals[key] = [_grow(key, sight.kind, seed) for seed in _SEEDS]
        progress(0.8 + 0.2 * done / _FINALISTS)
    best = min(finals, key=lambda key: faults[key] + sum(map(fault, finals[key])))
    return dict(best), finals[best]


@lru_cache(maxsize=4096)
def _grow(sliders: tuple[tuple[str, Any], ...], kind: str, seed: int) -> _Grown:
    side = (160 if seed else 112) * (3 if kind not in _DESCRIBED else 2) // 2
    model = FurModel(**dict(sliders), width=side, height=side, seed=seed, engine="array")
    model.coat = ThreeColors("black", "white", "grey")
    white = finish(model, None).colors
    marks = model.shades > 0 if kind == "rosettes" else white != (kind == "dark spots")
    described = _DESCRIBED.get(kind)
    return _Grown(
        measure_traits(white != _white_is_dark(kind)),
        spacing(marks),
        described is None or described == model.describe().kind,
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
        return ThreeColors(light, dark, tones.color(sight.marks & (tones.shade > 0.4)))
    return TwoColors(light, dark) if _white_is_dark(sight.kind) else TwoColors(dark, light)
