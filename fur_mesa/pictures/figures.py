"""Saving matplotlib's figures."""

import io
from pathlib import Path
from typing import Any

from fur_mesa.files.writing import check_writable, replacing


def check_figure_path(path: Path, *, overwrite: bool) -> None:
    if path.suffix.lower() not in (".png", ".svg", ".pdf"):
        raise ValueError(f"A plot is a .png, .svg or .pdf file, not {path.name}.")
    check_writable(path, overwrite=overwrite)


def save_figure(figure: Any, path: Path) -> Path:
    """Gives the file that it is in."""
    drawn = io.BytesIO()  # a write that fails inside matplotlib's PDF code becomes another error
    figure.savefig(drawn, format=path.suffix[1:].lower(), dpi=110)
    with replacing(path) as file:
        file.write(drawn.getvalue())
    return file.path
