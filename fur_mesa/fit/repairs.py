"""Mending the faults of a picture file that browsers pass over and Pillow does not."""

import io
import zlib

from PIL import Image

_PNG, _JPEG, _JPEG_END = b"\x89PNG\r\n\x1a\n", b"\xff\xd8", b"\xff\xd9"
_NEEDED_CHUNKS = (b"IHDR", b"PLTE", b"tRNS", b"IDAT", b"IEND")
_NOTES = {*range(0xE1, 0xEE), 0xEF, 0xFE}  # a JPEG's segments that say nothing of its pixels
_SCAN = 0xDA  # the segment in which the pixels begin


def repaired(data: bytes) -> bytes | None:
    """The file with its pixels and little else, or None if some of those are lost."""
    if data.startswith(_PNG):
        return _bare_png(data)
    if not data.startswith(_JPEG):
        return None
    bare = _bare_jpeg(data)
    # What follows the last pixel is ignored, so it matters only if the pixels stop early.
    endings = (filler + _JPEG_END for filler in (b"", bytes(range(255))))
    checksums = {zlib.crc32(Image.open(io.BytesIO(bare + end)).tobytes()) for end in endings}
    return bare + _JPEG_END if len(checksums) == 1 else None


def _bare_png(data: bytes) -> bytes:
    kept, at = [_PNG], len(_PNG)
    while at < len(data):
        end = at + 12 + int.from_bytes(data[at : at + 4])  # a length, a name and a checksum
        if data[at + 4 : at + 8] in _NEEDED_CHUNKS:
            kept.append(data[at:end])
        at = end
    return b"".join(kept)


def _bare_jpeg(data: bytes) -> bytes:
    kept, at = [_JPEG], len(_JPEG)
    while at + 1 < len(data) and data[at] == 0xFF and data[at + 1] not in (_SCAN, 0xFF):
        end = at + 2 + int.from_bytes(data[at + 2 : at + 4])
        if data[at + 1] not in _NOTES:
            kept.append(data[at:end])
        at = end
    return b"".join([*kept, data[at:]])
