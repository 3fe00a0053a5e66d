"""The page's downloads and uploads."""

import io
import tempfile
from pathlib import Path
from typing import Any

from fur_mesa.app.frames import coat_colors
from fur_mesa.app.session import Session
from fur_mesa.netlogo.worlds.reader import read_world
from fur_mesa.netlogo.worlds.writer import file_size, world_lines
from fur_mesa.patterns import drawing
from fur_mesa.pictures.recipe import write_png

MAX_BYTES = 64 * 2**20
_TOO_LARGE = "The page takes world files of up to 64 MiB, about 200 x 200 patches."


def download(session: Session, what: str) -> dict[str, Any]:
    """The name and bytes of the "picture", the "series" or the "world"."""
    model = session.model
    stem = "fur" if model.seed is None else f"fur-seed{model.seed}"
    stem += f"-tick{model.ticks}"
    if what == "series":
        return {"name": f"{stem}-series.csv", "data": session.history.csv()}
    if what == "world":
        if file_size(model.neighborhood) > MAX_BYTES:
            raise ValueError(f"{_TOO_LARGE} For more, use: fur-mesa run --out world.csv")
        return {"name": f"{stem}-world.csv", "data": "".join(world_lines(model)).encode()}
    file, model.coat = io.BytesIO(), coat_colors(session)
    scale = drawing.fitting_scale(model.width, model.height, 1024)
    write_png(model, file, scale, from_seed=session.from_seed)
    return {"name": f"{stem}.png", "data": file.getvalue()}


class Upload:
    """A world file that arrives in pieces, since one message can't hold a large one."""

    def __init__(self) -> None:
        self._data = bytearray()

    def receive(self, session: Session, offset: int, size: int, piece: bytes) -> None:
        del self._data[offset:]
        if max(size, len(self._data) + len(piece)) > MAX_BYTES:
            raise ValueError(f"{_TOO_LARGE} For more, use: fur-mesa run --from world.csv")
        self._data += piece
        if len(self._data) < size:
            return
        data, self._data = self._data, bytearray()
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "The upload")  # messages start with the file's name
            path.write_bytes(data)
            session.load(read_world(path))
