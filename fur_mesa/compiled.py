"""How this package's loops are compiled."""

from collections.abc import Callable
from typing import Any

import numba


def compiled(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compile with Numba, free of the GIL, and cache the code where a folder can be written.

    Never add fastmath: the rule depends on how one product is rounded. The cache notices edits
    to a function's own file only, so compiled functions don't call across files.
    """
    try:
        return numba.njit(function, nogil=True, error_model="numpy", cache=True)
    except RuntimeError:  # neither the install nor the user's cache folder is writable
        return numba.njit(function, nogil=True, error_model="numpy")
