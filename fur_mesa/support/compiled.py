"""How this package's loops are compiled."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numba
from numba.core.caching import FunctionCache
from numba.extending import intrinsic

_OPTIONS = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}


class _ForgivingCache(FunctionCache):
    """A cache only saves time. One that a crash damaged, or a full disk, must not stop the work."""

    def load_overload(self, *arguments: Any) -> Any:
        try:
            return super().load_overload(*arguments)
        except Exception:  # unpickling a damaged file can raise anything
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, *arguments: Any) -> None:
        with suppress(Exception):
            super().save_overload(*arguments)


def compiled(function: Callable[..., Any], *, makes_arrays: bool = False) -> Callable[..., Any]:
    """Compile with Numba, free of the GIL, and cache the code where a folder can be written.

    Unless it `makes_arrays`, the function keeps no count of its references to them. It then
    compiles sooner and is quicker to call.

    Never add fastmath: the rule depends on how one product is rounded. The cache notices edits
    to a function's own file only, so compiled functions don't call across files.
    """
    dispatcher = numba.njit(function, _nrt=makes_arrays, **_OPTIONS)
    with suppress(RuntimeError):  # neither the install nor the user's cache folder is writable
        dispatcher._cache = _ForgivingCache(function)
    return dispatcher


def compiled_part(function: Callable[..., Any]) -> Callable[..., Any]:
    """For a function that only compiled code may call, and that is cached as a part of it.

    With no way in from Python to build, it compiles sooner.
    """
    return numba.njit(function, no_cpython_wrapper=True, _nrt=False, **_OPTIONS)


@intrinsic
def prefer_wide_vectors(_: Any) -> Any:
    """Let the calling function use 512-bit vectors, which LLVM avoids on Intel's processors."""

    def mark(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        # llvmlite's own `add` takes only the attributes that it has heard of.
        set.add(builder.function.attributes, '"prefer-vector-width"="512"')

    return numba.void(), mark
