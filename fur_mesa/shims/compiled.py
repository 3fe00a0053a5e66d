"""How this package's loops are compiled."""

from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any
from zlib import crc32

import numba
import numpy as np
from numba.extending import intrinsic, typeof_impl

_OPTIONS = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}


def compiled(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compile with Numba, free of the GIL, and cache the code where a folder can be written.

    The function must raise nothing of its own: an error is taken for the cache's, and the call is
    made again.

    Never add fastmath: the rule depends on how one product is rounded. The cache notices edits
    to a function's own file only, so compiled functions don't call across files.
    """
    if numba.config.DISABLE_JIT:
        return np.errstate(all="ignore")(function)  # the loops count on sums that wrap round
    return _Compiled(function)


class _Compiled:
    """A cache only saves time. One that a crash damaged, or a full disk, must not stop the work."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self.dispatcher = self.uncached = numba.njit(function, **_OPTIONS)
        with suppress(OSError, RuntimeError):  # if no cache folder can be written
            # Numba writes its index before the code. If the second write fails, the index points
            # to whatever file had that name, which must not be the code of an older version.
            function.__qualname__ += f"_{crc32(Path(function.__code__.co_filename).read_bytes()):x}"
            self.dispatcher = numba.njit(function, cache=True, **_OPTIONS)

    def __call__(self, *arguments: Any) -> Any:
        try:
            return self.dispatcher(*arguments)
        except MemoryError:
            raise
        except Exception as error:  # unpickling a damaged file can raise anything
            with suppress(Exception):
                if not isinstance(error, OSError):  # a failed write, once the code is compiled
                    self.dispatcher.recompile()  # which empties the cache
                return self.dispatcher(*arguments)
        self.dispatcher = self.uncached
        return self.dispatcher(*arguments)


@typeof_impl.register(_Compiled)
def _as_seen_by_compiled_code(function: _Compiled, _: Any) -> Any:
    return numba.typeof(function.uncached)  # it is cached as a part of its caller


def compiled_part(function: Callable[..., Any]) -> Callable[..., Any]:
    """For a function that only compiled code may call, and that is cached as a part of it.

    With no way in from Python to build, it compiles sooner.
    """
    return numba.njit(function, no_cpython_wrapper=True, **_OPTIONS)


@intrinsic
def _mark_wide(_: Any) -> Any:
    def mark(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        # llvmlite's own `add` takes only the attributes that it has heard of.
        set.add(builder.function.attributes, '"prefer-vector-width"="512"')

    return numba.void(), mark


# Lets the calling function use 512-bit vectors, which LLVM avoids on Intel's processors.
prefer_wide_vectors: Any = (lambda: None) if numba.config.DISABLE_JIT else _mark_wide
