"""Sliders that grow the kind of coat that a photo shows."""

import math
from dataclasses import replace
from statistics import fmean

import numpy as np
from PIL import Image

from fur_mesa.fit.catalogue import Sliders, white_is_dark
from fur_mesa.fit.colors import coat_colors
from fur_mesa.fit.locating import SURE_COAT, largest_box
from fur_mesa.fit.matching import best_match
from fur_mesa.fit.opening import BACKDROP, Picture
from fur_mesa.fit.reading import NoPattern, Reading, read_photo
from fur_mesa.fit.result import Fit, Progress, part_of
from fur_mesa.fit.waves import measure_waves
from fur_mesa.parameters import RADII
from fur_mesa.patterns import drawing
from fur_mesa.presets import Palette

_READING = 0.3  # of the work
_UNLIKE = 0.1  # the closeness of coats that nobody would call alike
_FEW_REPEATS = 3.5  # with fewer, one odd mark changes the kind and the scale
_STRAIGHT = 0.85  # the least alignment of a flank's stripes, were the body not to bend them
_NEARLY_ALL = 0.75  # the share of a picture, beyond which it is not worth cropping


def fit_photo(
    picture: Picture, kind: str | None, pitch: float | None, progress: Progress, *, cropped: bool
) -> Fit:
    """`pitch` is the pixels for each patch, if the picture shows a grid of them."""
    reading = read_photo(picture, kind, is_coat=bool(cropped or pitch))
    shown, direction = (picture, reading.traits.waves.direction)
    if reading.area and not cropped:
        shown, direction = _flank(picture, reading)
    progress(_READING)

    period = reading.period * reading.tones.scale * picture.scale
    wavelength = period / pitch if pitch else None
    rest = part_of(progress, _READING, 1)
    traits = reading.traits
    if reading.kind == "stripes" and shown is not picture:
        traits = replace(traits, alignment=max(traits.alignment, _STRAIGHT))
    sliders, grown = best_match(reading.kind, traits, wavelength, rest)
    sliders, angle = _turned(sliders, direction)

    closeness = fmean(math.exp(-(traits.distance(coat.traits) ** 2) / 2) for coat in grown)
    closeness /= 1 if reading.regular else 2
    is_clear = reading.regular and reading.repeats > _FEW_REPEATS
    if closeness < _UNLIKE and not (kind or cropped or reading.area or is_clear):
        raise NoPattern("nothing that the rule grows is like this picture")

    is_faint = reading.area is not None and reading.area.rating < SURE_COAT
    is_small, is_close_call = reading.repeats < _FEW_REPEATS, max(reading.ratings.values()) < 1
    notes = {
        "This looks like a Fur coat, but it has not settled under any setting of NetLogo's "
        "sliders that grows such a coat, or is only a small piece. It was matched as a photo "
        "is.": pitch and not kind,
        f"The coat was found around {','.join(map(str, shown.box))}. If that is the wrong place, "
        "give a crop.": shown is not picture,
        "The pattern hardly stands out, so it may not be a coat at all.": is_faint,
        "The marks are uneven in size or spacing, so these sliders are a rough guess.": (
            not reading.regular
        ),
        "The picture holds few repeats, so the kind and the scale are uncertain.": is_small,
        "This coat needs later stages, and radii that NetLogo's sliders don't offer.": (
            "stages" in sliders
        ),
    }

    coat = coat_colors(reading, picture)
    return Fit(
        exact=False,
        sliders=sliders,
        pixels_per_patch=round(period / fmean(coat.wavelength for coat in grown), 3),
        angle=round(angle, 1),
        kind=reading.kind,
        closeness=round(closeness, 2),
        palette=coat,
        crop=shown.box,
        notes=tuple(note for note, holds in notes.items() if holds),
        picture=shown.image,
        reading=_in_two_tones(reading, coat, shown),
        runner_up=next(other for other in reading.ratings if other != reading.kind),
        unsure=not kind and (is_faint or is_small or is_close_call or closeness < _UNLIKE),
    )


def _flank(picture: Picture, reading: Reading) -> tuple[Picture, float]:
    """The largest piece of coat, and the direction of the marks in it."""
    tones = reading.tones
    left, top, right, bottom = box = largest_box(tones.inside)
    piece = reading.part.part_on_map(box, tones.inside.shape)
    if math.prod(piece.image.size) > _NEARLY_ALL * math.prod(picture.image.size):
        piece = picture
    return piece, measure_waves(tones.light[top:bottom, left:right]).direction


def _turned(sliders: Sliders, direction: float) -> tuple[Sliders, float]:
    """Sliders whose marks lie along the nearer axis, and the angle that is left to turn."""
    inner_x, inner_y, outer_x, outer_y = (sliders[name] for name in RADII)
    if (inner_x, outer_x) == (inner_y, outer_y):
        return sliders, 0.0
    if 45 <= direction < 135:
        return sliders, direction - 90
    swapped = dict(zip(RADII, (inner_y, inner_x, outer_y, outer_x), strict=True))
    return sliders | swapped, (direction + 90) % 180 - 90


def _in_two_tones(reading: Reading, coat: Palette, shown: Picture) -> Image.Image:
    """The reading of what is shown, with grey where that is not coat."""
    tones = reading.tones
    image = drawing.picture(tones.light != white_is_dark(reading.kind), coat).convert("RGB")
    image.paste(BACKDROP, mask=Image.fromarray(~tones.inside))
    corner, far_corner = np.reshape(reading.part.box, (2, 2))
    extent = (np.reshape(shown.box, (2, 2)) - corner) / (far_corner - corner) * image.size
    size = np.maximum(1, np.rint(extent[1] - extent[0])).astype(int).tolist()
    return image.transform(
        tuple(size), Image.Transform.EXTENT, extent.ravel().tolist(), fillcolor=BACKDROP
    )
