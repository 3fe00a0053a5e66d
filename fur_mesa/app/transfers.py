"""The page's downloads and uploads."""

import io
import tempfile
from dataclasses import replace
from pathlib import Path

from fur_mesa.app import images, words
from fur_mesa.app.canvas import canvas_of
from fur_mesa.app.session import Session
from fur_mesa.bodies.recipe import parse_any_recipe, read_any_recipe
from fur_mesa.files.sniffing import Kind, expect
from fur_mesa.netlogo.model_file import read_model
from fur_mesa.netlogo.worlds.reader import read_world
from fur_mesa.netlogo.worlds.writer import file_size, what_is_lost, world_lines
from fur_mesa.pictures.recipe import Recipe

MAX_BYTES = 64 * 2**20
_WORLD_LIMIT = "64 MiB, which is a world of about 200 x 200 patches"


def download(session: Session, what: str) -> tuple[str, bytes]:
    """The name and bytes of the "picture", the "series" or the "world"."""
    model = session.model
    stem = "fur" if model.seed is None else f"fur-seed{model.seed}"
    stem += f"-tick{model.ticks}"
    if what == "series":
        return f"{stem}-series.csv", session.growth.history.csv(model)
    if what == "world":
        if session.is_a_body:
            raise ValueError(words.FLAT_ONLY)
        if file_size(model.neighborhood) > MAX_BYTES:
            raise ValueError(
                f"The page writes files of up to {_WORLD_LIMIT}. Save the picture instead: it "
                "holds the whole run, and fur-mesa run --from makes a world file of it."
            )
        lines = world_lines(model)
        session.message = what_is_lost(model) or ""
        return f"{stem}-world.csv", "".join(lines).encode()
    image = canvas_of(session).download()
    _recipe(session).save(image, file := io.BytesIO())
    return f"{stem}{'-difference' * (session.view == 'difference')}.png", file.getvalue()


def _recipe(session: Session) -> Recipe:
    """In the colours on view, and without a state if a link too would repeat the run."""
    model = session.model
    is_untouched = session.linked_tick() == model.ticks and not session.controls.waiting(model)
    if is_untouched and not session.rule.label:
        recipe = session.model_recipe(from_seed=True)
    else:
        recipe = session.recipe()
    return replace(recipe, palette=images.colors(model, session.view)[: len(recipe.palette)])


def open_copy(session: Session, text: str) -> None:
    recipe = parse_any_recipe(text, "The browser's copy")
    with session.undo_step("bringing the run back"):
        session.resume(recipe)


class Upload:
    """A file that arrives in pieces, since one message can't hold a large one."""

    def __init__(self) -> None:
        self._data = bytearray()

    def receive(self, offset: int, size: int, piece: bytes) -> bytes | None:
        """The whole file, once its last piece is in."""
        del self._data[offset:]
        if max(size, len(self._data) + len(piece)) > MAX_BYTES:
            raise ValueError(
                f"The page opens files of up to {_WORLD_LIMIT}. For more, use fur-mesa run --from "
                "or fur-mesa fit."
            )
        self._data += piece
        if len(self._data) < size:
            return None
        data, self._data = bytes(self._data), bytearray()
        return data


def open_file(session: Session, data: bytes) -> bool:
    """Start the run that a file holds. Returns False for a picture that holds none."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "The file")  # messages start with the file's name
        path.write_bytes(data)
        kind = expect(path, Kind.PICTURE, Kind.RECIPE, Kind.WORLD, Kind.MODEL)
        if kind is Kind.PICTURE:
            return False
        if kind is not Kind.RECIPE and session.is_a_body:
            raise ValueError(words.FLAT_ONLY)
        try:
            recipe = read_any_recipe(path) if kind is Kind.RECIPE else None
        except ValueError as error:  # its pixels may still tell its sliders
            session.message = str(error)
            return False
        with session.undo_step("opening the file"):
            if recipe:
                session.resume(recipe)
            elif kind is Kind.WORLD:
                session.load(read_world(path))
            else:
                session.open(read_model(path).keywords | {"view": session.view})
        return True
