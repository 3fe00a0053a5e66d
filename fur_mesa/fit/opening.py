"""Any picture that a user may have, as an upright RGB image of bounded size."""

import io
import math
import os
import reprlib
import struct
import threading
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from typing import Any, BinaryIO

import numpy as np
from PIL import ExifTags, Image, UnidentifiedImageError

from fur_mesa.files.reading import existing_file
from fur_mesa.files.sniffing import Kind, expect
from fur_mesa.fit.repairs import repaired

MAX_PIXELS = 80_000_000  # above a 64-megapixel phone, and below Pillow's own warning
FORMATS = ("PNG", "JPEG", "WEBP", "AVIF", "GIF", "BMP", "TIFF")

Box = tuple[int, int, int, int]  # left, top, right, bottom

_WORKING_PIXELS = 9_000_000  # a 4K screenshot keeps every pixel
_STRIP_PIXELS = 1_000_000  # that are converted at once
_FILM_PIXELS = 4 * MAX_PIXELS  # in all frames. Beyond that, reaching the last takes too long.
_NETLOGOS_WHITE = 10  # at most
_JPEG_STEP = 8  # the most times smaller that a JPEG can be decoded
_LARGEST_REPAIR = 2**28  # bytes
_BRANDS = 48  # bytes, in which an AVIF, a HEIC or a video says which it is
_DECODING_ERRORS = (
    OSError, SyntaxError, ValueError, EOFError, LookupError, TypeError, RuntimeError, struct.error,
)  # fmt: skip
_WARNINGS = threading.Lock()  # Python's warning filters are shared by all threads
BACKDROP = (128, 128, 128)  # for what is transparent: it hides neither black nor white
# For each EXIF orientation: swap the axes? Then mirror left and right? And top and bottom?
_TURNS = {2: (0, 1, 0), 3: (0, 1, 1), 4: (0, 0, 1), 5: (1, 0, 0), 6: (1, 1, 0), 7: (1, 1, 1),
          8: (1, 0, 1)}  # fmt: skip


@dataclass(frozen=True)
class Picture:
    """`image` shows the part `box` of the upright original, perhaps with fewer pixels."""

    image: Image.Image
    box: Box

    @property
    def scale(self) -> float:
        """Pixels of the original for each pixel of `image`."""
        left, top, right, bottom = self.box
        return max(right - left, bottom - top) / max(self.image.size)

    def part(self, box: Box) -> "Picture":
        """The part within a box that is given in pixels of `image`."""
        left, top, right, bottom = (round(edge * self.scale) for edge in box)
        x, y, most_x, most_y = self.box
        within = x + left, y + top, min(x + right, most_x), min(y + bottom, most_y)
        return Picture(self.image.crop(box), within)

    def part_on_map(self, box: Box, shape: tuple[int, ...]) -> "Picture":
        """The same for a box on a map of the picture, which has so many rows and columns."""
        x, y = self.image.width / shape[1], self.image.height / shape[0]
        left, top, right, bottom = box
        return self.part((int(left * x), int(top * y), math.ceil(right * x), math.ceil(bottom * y)))


def open_picture(source: Any, crop: Any = None, *, pixels: int = _WORKING_PIXELS) -> Picture:
    """Read a path, a binary file, bytes, a Pillow image or an array, shrunk to `pixels` at most.

    `crop` is (left, top, right, bottom), in pixels of the picture as a viewer shows it.
    """
    with ExitStack() as stack:
        name = "The picture"
        if isinstance(source, str | os.PathLike):
            path = existing_file(source)
            kind = expect(path, Kind.PICTURE, Kind.RECIPE, Kind.NPY, Kind.UNKNOWN)
            name = path.name
            if kind is Kind.NPY:
                with _decoding(name):
                    source = np.load(path, mmap_mode="r")
            else:
                source = stack.enter_context(path.open("rb"))
        elif isinstance(source, bytes | bytearray | memoryview):
            source = io.BytesIO(source)

        if hasattr(source, "read"):
            return _from_file(source, name, crop, pixels)
        image = source if isinstance(source, Image.Image) else _from_array(source)
        _check_size(image.width, image.height, name)
        return _upright(image, _orientation(image), name, crop, pixels, draft=False)


def hex_color(rgb: Any) -> str:
    return "#" + bytes(np.rint(rgb).astype(np.uint8)).hex()


class _Damaged(ValueError):
    pass


def _from_file(file: BinaryIO, name: str, crop: Any, pixels: int) -> Picture:
    file = file if file.seekable() else io.BytesIO(file.read())
    orientation = None
    try:
        image = _open(file, name)
        orientation = _orientation(image)
        return _upright(image, orientation, name, crop, pixels, draft=True)
    except _Damaged:
        file.seek(0)
        with _decoding(name), _quietly():
            data = repaired(file.read(_LARGEST_REPAIR))
        if data is None:
            raise
    return _upright(_open(io.BytesIO(data), name), orientation, name, crop, pixels, draft=True)


def _upright(
    image: Image.Image, orientation: Any, name: str, crop: Any, pixels: int, *, draft: bool
) -> Picture:
    """`draft` lets the image decode fewer pixels, which changes it, so it must be our own."""
    turn = _TURNS.get(orientation, (0, 0, 0))
    size = image.size[::-1] if turn[0] else image.size
    box = _checked(crop, *size)
    with _decoding(name):
        small = _shrunk(image, _stored(box, size, turn), pixels, draft=draft)
    flips = (Image.Transpose[way] for way in ("TRANSPOSE", "FLIP_LEFT_RIGHT", "FLIP_TOP_BOTTOM"))
    for needed, flip in zip(turn, flips, strict=True):
        small = small.transpose(flip) if needed else small
    return Picture(small, box)


def _open(file: BinaryIO, name: str) -> Image.Image:
    file.seek(0)
    start = file.read(_BRANDS)
    if start[4:8] == b"ftyp" and b"avif" not in start and b"avis" not in start:
        raise ValueError(
            f"{name} is a HEIC picture or a video, which can't be read. Open it in a photo viewer "
            "and export it as a JPEG. On an iPhone, Settings > Camera > Formats > Most Compatible "
            "takes JPEGs from then on."
        )
    with _decoding(name):
        with _quietly():
            image = Image.open(file, formats=FORMATS)
        # A film of a run ends on its settled coat.
        frames = getattr(image, "n_frames", 1) if image.format == "GIF" else 1
        if frames > 1 and frames * image.width * image.height <= _FILM_PIXELS:
            image.seek(frames - 1)
    _check_size(image.width, image.height, name)
    return image


@contextmanager
def _quietly() -> Iterator[None]:
    """Pillow warns of a picture's size, which is checked here, and of damaged EXIF."""
    with _WARNINGS, warnings.catch_warnings():
        warnings.simplefilter("ignore")
        yield


@contextmanager
def _decoding(name: str) -> Iterator[None]:
    try:
        yield
    except Image.DecompressionBombError:
        raise ValueError(_too_large(name, "too many")) from None
    except UnidentifiedImageError:
        raise _Damaged(
            f"{name} is not a PNG, JPEG, WebP, AVIF, GIF, BMP or TIFF picture, or is cut short. "
            "Save it as a PNG or JPEG."
        ) from None
    except _DECODING_ERRORS:
        raise _Damaged(f"{name} is cut short or damaged. Save or download it again.") from None


def _check_size(width: int, height: int, name: str) -> None:
    if width * height > MAX_PIXELS:
        raise ValueError(_too_large(name, f"{width:,} x {height:,}"))
    if not width * height:
        raise ValueError(f"{name} has no pixels.")


def _too_large(name: str, count: str) -> str:
    return f"{name} has {count} pixels, and the limit is {MAX_PIXELS:,}. Shrink or crop it first."


def _orientation(image: Image.Image) -> Any:
    """None if the EXIF is broken. If the pixels are too, reading them will say so."""
    with suppress(*_DECODING_ERRORS), _quietly():
        if image.format == "TIFF":
            image.load()  # Pillow turns a TIFF upright by itself as it loads
        return image.getexif().get(ExifTags.Base.Orientation)
    return None


def _from_array(source: Any) -> Image.Image:
    array = np.asarray(source)
    if array.ndim == 3 and array.shape[2] == 1:
        array = array[..., 0]
    if array.dtype.kind not in "biuf" or array.ndim < 2 or array.shape[2:] not in ((), (3,), (4,)):
        raise ValueError(
            "A picture is a path, a Pillow image, or an array of numbers with the shape (rows, "
            f"columns), (rows, columns, 3) or (rows, columns, 4), not {reprlib.repr(source)}."
        )
    _check_size(array.shape[1], array.shape[0], "The array")
    low, high = float(array.min()), float(array.max())
    if not math.isfinite(low + high):
        raise ValueError("The array holds NaN or infinity: replace them with numbers.")
    strips = np.array_split(array, 1 + array.size // _STRIP_PIXELS)
    return Image.fromarray(np.concatenate([_bytes(strip, low, high) for strip in strips]))


def _numbers(image: Image.Image) -> Any:
    return np.nan_to_num(np.asarray(image), posinf=0, neginf=0)


def _bytes(values: Any, low: float, high: float) -> Any:
    """Numbers from 0 to 255. White may have been 1, NetLogo's 9.9, 255, 65535 or anything."""
    low, white = min(low, 0), 255 if _NETLOGOS_WHITE < high <= 255 else max(high, 1)
    return np.rint((values.astype(np.float32) - low) * (255 / (white - low))).astype(np.uint8)


def _checked(crop: Any, width: int, height: int) -> Box:
    if crop is None:
        return 0, 0, width, height
    try:
        edges = crop.strip("()[] ").replace(",", " ").split() if isinstance(crop, str) else crop
        left, top, right, bottom = (round(float(edge)) for edge in edges)
    except (TypeError, ValueError, OverflowError):
        raise ValueError(
            "A crop is four numbers of pixels, left,top,right,bottom, such as 10,20,210,180, "
            f"not {reprlib.repr(crop)}."
        ) from None
    if not (0 <= left < right <= width and 0 <= top < bottom <= height):
        raise ValueError(
            f"The crop {left},{top},{right},{bottom} is not a box within the picture. It needs "
            f"0 <= left < right <= {width} and 0 <= top < bottom <= {height}."
        )
    return left, top, right, bottom


def _stored(box: Box, size: tuple[int, int], turn: tuple[int, int, int]) -> Box:
    """Where a box of the upright picture is in the file. Turning it all would double the memory."""
    left, top, right, bottom = box
    if turn[1]:
        left, right = size[0] - right, size[0] - left
    if turn[2]:
        top, bottom = size[1] - bottom, size[1] - top
    return (top, left, bottom, right) if turn[0] else (left, top, right, bottom)


def _shrunk(image: Image.Image, box: Box, pixels: int, *, draft: bool) -> Image.Image:
    """The box as RGB. It is converted strip by strip, so there is never a second full copy."""

    def excess() -> int:
        return math.ceil(math.sqrt((box[2] - box[0]) * (box[3] - box[1]) / pixels))

    if draft and excess() > 1:
        step, width = min(_JPEG_STEP, 2 ** math.ceil(math.log2(excess()))), image.width
        image.draft(None, (max(1, width // step), max(1, image.height // step)))  # JPEG alone can
        step = round(width / image.width)
        box = box[0] // step, box[1] // step, -(-box[2] // step), -(-box[3] // step)

    left, top, right, bottom = box
    step = excess()
    deep = image.mode.startswith(("I", "F"))  # Pillow would clip these at 255
    rows = step * max(1, _STRIP_PIXELS // step // (right - left))
    boxes = [(left, y, right, min(y + rows, bottom)) for y in range(top, bottom, rows)]
    if deep:
        ends = [end(_numbers(image.crop(b))) for b in boxes for end in (np.min, np.max)]
    small = Image.new("RGB", (-((left - right) // step), -((top - bottom) // step)), BACKDROP)
    for strip_box in boxes:
        strip = image.crop(strip_box)
        if deep:
            strip = Image.fromarray(_bytes(_numbers(strip), *map(float, (min(ends), max(ends)))))
        strip = strip.convert("RGBA").reduce(step)
        small.paste(strip, (0, (strip_box[1] - top) // step), strip)
    return small
