"""Check, with uv's resolver, that the package installs on every laptop without a compiler."""

import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from itertools import product
from pathlib import Path
from tempfile import TemporaryDirectory

WINDOWS = "x86_64-pc-windows-msvc"
PLATFORMS = WINDOWS, "x86_64-apple-darwin", "aarch64-apple-darwin", "x86_64-manylinux_2_28"
PYTHONS = "3.11", "3.12", "3.13", "3.14"
WINDOWS_LIMIT = 259  # characters in a path
ROOM = 60  # for the clone's own path, as the README promises
PROJECT = Path(__file__).parents[1] / "pyproject.toml"


def uv_pip(platform: str, python: str, *arguments: object) -> set[str]:
    target = f"--python-platform={platform}", f"--python-version={python}"
    command = [sys.executable, "-m", "uv", "pip", *map(str, arguments), "--quiet", *target]
    return {*subprocess.check_output(command, text=True).splitlines()}


def without_wheels(platform: str, python: str) -> set[str]:
    """pip takes the newest version even if that is only source, so the newest must be a wheel."""
    resolve = platform, python, "compile", PROJECT, "--extra=test", "--no-header", "--no-annotate"
    return uv_pip(*resolve) - uv_pip(*resolve, "--only-binary=:all:")


def longest_path(python: str) -> str:
    """Of the files that an install puts into the clone on Windows."""
    with TemporaryDirectory() as folder:
        uv_pip(WINDOWS, python, "install", "-r", PROJECT, "--extra=test", "--target", folder)
        paths = [path.relative_to(folder) for path in Path(folder).rglob("*")]
    data = "share", "etc"  # these lie beside Lib
    return max(
        (f"/.venv/{'' if path.parts[0] in data else 'Lib/site-packages/'}{path}" for path in paths),
        key=len,
    )


def main() -> int:
    with ThreadPoolExecutor(4) as pool:  # the resolver mostly waits for the index
        found = {one: pool.submit(without_wheels, *one) for one in product(PLATFORMS, PYTHONS)}
    faults = [
        f"{package} has no wheel for Python {python} on {platform}."
        for (platform, python), packages in found.items()
        for package in packages.result()
    ]
    path = longest_path(PYTHONS[-1])
    print(f"On Windows, the clone's path may have {WINDOWS_LIMIT - len(path)} characters.")
    if len(path) + ROOM > WINDOWS_LIMIT:
        faults.append(f"This path is too long for Windows: {path}")
    print("\n".join(faults) or "Every dependency has a wheel everywhere.")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
