"""World files at the usual size and at ten times the patches."""

import tempfile
from functools import partial
from pathlib import Path

from benchmarks.measure import best, report, seconds
from fur_mesa import FurModel
from fur_mesa.netlogo import export_world, import_world


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        models = {
            Path(folder, f"{n}.csv"): FurModel(width=n, height=n, engine="array") for n in (61, 193)
        }
        for path, model in models.items():
            export_world(model, path)
            assert (import_world(path, engine="array").colors == model.colors).all()
        for verb, work in (
            ("write", lambda path: export_world(models[path], path)),
            ("read", lambda path: import_world(path, engine="array")),
        ):
            times = best(*(partial(seconds, partial(work, path)) for path in models), rounds=3)
            usual, large = (p.stat().st_size / 1e6 / t for p, t in zip(models, times, strict=True))
            against = f"61², {usual:.1f} MB/s"
            report(f"{verb} a world, 193²", f"{large:.1f} MB/s", against, usual / large, most=1.5)
