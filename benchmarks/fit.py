"""How often `fit` is right about pictures whose answers are known, and how long it takes."""

import subprocess
import sys
import tempfile
import time
from itertools import islice
from pathlib import Path

import numpy as np
from PIL import Image

from benchmarks.measure import duration, peak_bytes, report
from fur_mesa.fit import NoPattern, fit
from tests.fit import made_pictures as made

_TIMED_FIT = """
import sys, time
from fur_mesa.fit import fit
start = time.process_time()
fit(sys.argv[1])
print(time.process_time() - start)
"""


def main() -> None:
    fit(made.grown_coat().colors)  # to compile
    exact_fits()
    larger_worlds()
    photos()
    with tempfile.TemporaryDirectory() as folder:
        first_fits(Path(folder))


def timed(picture):
    start = time.process_time()
    try:
        found = fit(picture)
    except NoPattern:
        found = None
    return found, time.process_time() - start


def share(work, verdicts, least):
    right, total = sum(verdicts), len(verdicts)
    report(work, f"{right} right", f"of {total}", right / total, least=least)


def exact_fits():
    rng = np.random.default_rng(0)

    def screenshot(model):
        resample = Image.Resampling(rng.choice([0, 1, 2, 3]))
        image = made.screenshot(model, rng.uniform(3, 10), resample, tuple(rng.integers(1, 40, 4)))
        return made.saved(image, "JPEG", quality=75) if rng.random() < 0.5 else image

    def array(model):
        return model.colors

    times = []
    for work, models, count, picture, least in (
        ("stable coats, 61 x 61", made.random_coats(1, "stable"), 150, array, 0.98),
        ("stable coats, other sizes", made.random_coats(2, "stable", (20, 101)), 50, array, 0.98),
        ("flip-flops, 61 x 61", made.random_coats(3, "flip-flop"), 50, array, 0.98),
        ("screenshots, half of them JPEG", made.random_coats(4, "stable"), 100, screenshot, 0.98),
    ):  # fmt: skip
        verdicts = []
        for model in islice(models, count):
            found, seconds = timed(picture(model))
            verdicts.append(bool(found) and made.is_among_answers(model, found))
            times += [seconds] * (model.width == model.height == 61)
        share(f"exact fit of {work}", verdicts, least)
    for name, seconds in (("median", np.median(times)), ("slowest", max(times))):
        report(f"{name} exact fit at 61 x 61", duration(seconds), "2 s", seconds / 2, most=1)


def larger_worlds():
    small, large = (timed(made.grown_coat(width=side, height=side).colors)[1] for side in (61, 610))
    against = f"{duration(small)} at 61 x 61"
    report("exact fit at 610 x 610", duration(large), against, large / small, most=100)


def photos():
    rng = np.random.default_rng(0)
    for size, periods in (((240, 180), (16, 40)), ((90, 50), (11, 16))):
        verdicts = []
        for seed, kind in enumerate(made.KINDS * 8):
            photo = made.drawn_photo(kind, seed, size, rng.uniform(*periods), rng.uniform(0, 180))
            found = timed(photo.image)[0]
            verdicts.append(bool(found) and not made.faults(photo, found))
        share(f"drawn photos of {size[0]} x {size[1]} pixels", verdicts, 0.8)


def first_fits(folder):
    """In a new process each, so that no coat has been grown already."""
    times = []
    for kind in made.KINDS:
        made.drawn_photo(kind, 0, (400, 300), 30).image.save(path := folder / "small.jpg")
        times.append(float(subprocess.check_output([sys.executable, "-c", _TIMED_FIT, path])))
    report("slowest fit of a photo", duration(max(times)), "5 s", max(times) / 5, most=1)

    Image.open(path).resize((8000, 6000)).save(large := folder / "large.jpg")
    code = "import sys; from fur_mesa.fit import fit; fit(sys.argv[1])"
    little, much = (peak_bytes("-c", code, str(photo)) / 1e6 for photo in (path, large))
    against = f"{little:.0f} MB for 400 x 300"
    report("memory for a 48-megapixel JPEG", f"{much:.0f} MB", against, much / little, most=1.5)
