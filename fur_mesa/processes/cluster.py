"""Sending jobs to a Dask cluster whose workers run this very code."""

import hashlib
import pickle
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager
from pathlib import Path
from typing import Any

# A name that can't be imported is an editor's backup, and no part of the code.
_MODULES = [path for path in Path(__file__).parents[1].rglob("*.py") if path.stem.isidentifier()]
# Taken at import, so that a worker that was upgraded but not restarted still counts as old.
_DIGEST = hashlib.sha1(
    b"".join(sorted(path.read_bytes().replace(b"\r", b"") for path in _MODULES))
).hexdigest()


@contextmanager
def cluster(address: str) -> Iterator[tuple[Callable[..., Any], int]]:
    """Give a function that submits a call, and how many calls to keep under way."""
    try:
        from distributed import Client, KilledWorker
    except ImportError:
        raise ValueError('A scheduler needs the dask extra: pip install ".[dask]"') from None
    try:
        client = Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError):
        raise ConnectionError(
            f"No Dask scheduler answers at {address}. Start one with `dask scheduler`, and give "
            "the address that it prints."
        ) from None

    def submit(*call: Any) -> Any:
        return client.submit(pickle.loads, pickle.dumps(_PickledCall(call)), pure=False)

    with client:
        _check_workers(client)
        if not (threads := sum(client.nthreads().values())):
            warnings.warn(f"{address} has no workers yet: waiting for one.", stacklevel=1)
        try:
            yield submit, max(64, 4 * threads)
        except (CancelledError, KilledWorker, ImportError) as error:
            if isinstance(error, KilledWorker | ImportError):
                _check_workers(client)  # one may have joined since the start
            raise ConnectionError(
                f"The cluster at {address} dropped the work ({type(error).__name__}). Check that "
                "the scheduler and workers are up, and that the workers have fur-mesa installed."
            ) from None


def _check_workers(client: Any) -> None:
    answers = client.run(_digest, on_error="return")
    # A worker that can't be reached has died, and the scheduler will soon drop it.
    others = [w for w, said in answers.items() if said != _DIGEST and not isinstance(said, OSError)]
    if others:
        more = f" (and {len(others) - 1} more)" if others[1:] else ""
        raise ConnectionError(
            f"The worker at {others[0]}{more} runs another version of fur-mesa, or has none. "
            "Install this version there, and start the worker again."
        )


class _PickledCall:
    """A call that is made by unpickling it, so that the task itself names nothing of ours.

    A worker that lacks what a task names drops out without a word, and the work waits for ever.
    """

    def __init__(self, call: tuple[Any, ...]) -> None:
        self._call = call

    def __reduce__(self) -> tuple[Any, ...]:
        return _call, (_DIGEST, pickle.dumps(self._call))


def _digest() -> str:
    return _DIGEST


def _call(digest: str, call: bytes) -> Any:
    """On a worker. The call is unpacked only by the code that packed it."""
    if digest != _DIGEST:
        raise ImportError("This worker runs another version of fur-mesa.")
    function, *arguments = pickle.loads(call)
    return function(*arguments)
