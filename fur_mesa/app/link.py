"""The page's address: the settings, seed and tick that give a coat."""

import re
from functools import lru_cache
from typing import Any
from urllib.parse import parse_qsl, urlencode

from PIL import ImageColor

from fur_mesa import presets, rules
from fur_mesa.app import controls
from fur_mesa.bodies.world import FLAT_SETTINGS, NotFlat
from fur_mesa.parameters import TICKS, dashed, undashed
from fur_mesa.values.checking import NUMBER, Values, one_of, unknown

VIEWS = {"coat": "Coat colours", "plain": "Black and white", "difference": "Difference"}
MAX_LENGTH = 3000
_COLORS = Values(
    "two or three colours, such as 12355b-f6d55c",
    str,
    lambda text: bool(re.fullmatch(r"[0-9a-f]{6}(-[0-9a-f]{6}){1,2}", text)),
)
_OWN = {"view": one_of(*VIEWS), "coat": _COLORS, "tick": TICKS, "turn": NUMBER}
_NAMES = (*controls.NAMES, "preset", "rule", *_OWN)
_TRACKERS = ("utm_", "fbclid", "gclid", "authuser", "usp")  # added by mail and social sites


def write(values: dict[str, Any]) -> str:
    if values.get("coat"):
        colors = (bytes(ImageColor.getrgb(color)[:3]).hex() for color in values["coat"])
        values = values | {"coat": "-".join(colors)}
    texts = {name: str(v).lower() if isinstance(v, bool) else v for name, v in values.items()}
    return _encoded(*((name, str(text)) for name, text in texts.items() if text is not None))


@lru_cache(maxsize=256)  # each press of a button asks for the link, which seldom changes
def _encoded(*pairs: tuple[str, str]) -> str:
    return urlencode({dashed(name): text for name, text in pairs})


def read(query: str) -> tuple[dict[str, Any], str]:
    """A query string's values, and a note on what was ignored. Its preset supplies the rest.

    `Controls` checks the values that are the model's.
    """
    if len(query) > MAX_LENGTH:
        raise ValueError(f"It is over {MAX_LENGTH} characters long.")
    values: dict[str, Any] = {}
    ignored = []
    pairs = parse_qsl(query.replace("&amp;", "&"), keep_blank_values=True)
    for key, text in pairs:
        name = undashed(key)
        if name == "preset":
            values = presets.find(text).sliders | {"view": "coat"} | values
            values[name] = text.strip().lower()
        elif name == "rule":  # a label to compare, and never code
            values[name] = text if rules.is_label(text) else "unnamed"
        elif name in _NAMES:
            values[name] = _OWN[name].check(name, text) if name in _OWN else text
        elif not name.startswith(_TRACKERS):
            ignored.append(key)
    if values.get("body", controls.FLAT).strip().lower() != controls.FLAT:
        for key in (key for key, _ in pairs if undashed(key) in FLAT_SETTINGS):
            raise NotFlat(key)
    if "coat" in values:
        values["coat"] = tuple(f"#{color}" for color in values["coat"].split("-"))
    return values, _note(ignored)


def _note(ignored: list[str]) -> str:
    if not ignored:
        return ""
    names = ", ".join(repr(name[:40]) for name in ignored[:5]) + " and more" * (len(ignored) > 5)
    _, guessed, guess = unknown("setting", ignored[0], map(dashed, _NAMES)).partition("Did you")
    return f"The page ignored {names} in the link, and used the rest. {guessed}{guess}".strip()
