"""The page's address: the settings and seed that grow a coat."""

from typing import Any
from urllib.parse import parse_qsl, urlencode

from fur_mesa import presets
from fur_mesa.parameters import SETTINGS, check, dashed, undashed
from fur_mesa.support.values import one_of, unknown

VIEWS = {"coat": "Coat colours", "plain": "Black and white", "difference": "Difference"}
MAX_LENGTH = 2000
_NAMES = (*SETTINGS, "engine", "preset", "view")
_TRACKERS = ("utm_", "fbclid", "gclid", "authuser", "usp")  # added by mail and social sites


def write(values: dict[str, Any]) -> str:
    return urlencode({dashed(n): str(v).lower() for n, v in values.items() if v is not None})


def read(query: str) -> dict[str, Any]:
    """The checked values of a query string. Sliders that it leaves out come from its preset."""
    if len(query) > MAX_LENGTH:
        raise ValueError(f"It is over {MAX_LENGTH} characters long.")
    values: dict[str, Any] = {}
    for key, text in parse_qsl(query.replace("&amp;", "&"), keep_blank_values=True):
        name = undashed(key)
        if name == "preset":
            values = presets.find(text).sliders | {"view": "coat"} | values
            values[name] = text.strip().lower()
        elif name in _NAMES:
            values[name] = check(name, text, one_of(*VIEWS) if name == "view" else None)
        elif not name.startswith(_TRACKERS):
            raise ValueError(unknown("setting", key, map(dashed, _NAMES)))
    return values
