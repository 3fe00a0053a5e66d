"""The server's work in the background. A notebook must not import this."""

import gc
import threading
import time

import solara.lab
from solara.server import kernel_context

from fur_mesa import presets
from fur_mesa.app import images, wiring
from fur_mesa.model import FurModel

_someone_left = threading.Event()


def start() -> None:
    wiring.rewire()
    solara.lab.on_kernel_start(lambda: _someone_left.set)  # which is called as a visitor leaves
    gc.freeze()  # or every full collection walks all the libraries, and holds everyone up
    with kernel_context.without_context():
        threading.Thread(target=_keep_house, name="fur-mesa-page", daemon=True).start()


def _keep_house() -> None:
    _compile()
    while _someone_left.wait():
        time.sleep(1)  # a class leaves together, and one collection will do for all
        _someone_left.clear()
        gc.collect()  # a Mesa model is a cycle of references


def _compile() -> None:
    """Have Numba compile while the server already answers, in the order that visitors need."""
    print("Compiling the model. On a first start, the first coat waits for this.", flush=True)
    model = FurModel(engine="array")
    model.snapshot()
    print("The page is ready. Compiling what the safari and a large class need.", flush=True)
    model.step()
    model.describe()
    for name in presets.PRESETS:
        images.thumbnail(name)
    print("Everything is ready. Ctrl-C stops the server.", flush=True)
