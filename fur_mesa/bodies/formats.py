"""Telling the four mesh formats apart, and looking a file over before trimesh reads it.

trimesh takes a cut file for a small one, has no limits, and trips over untidy text.
"""

import json
import re
import struct
from pathlib import PurePath
from typing import Any

import numpy as np

MAX_TRIANGLES = 2_000_000
CUT = "it is cut short or damaged. Download or export it again."
NO_FACES = "it has no faces: it is a cloud of points, or is cut short. Export it with its surface."
_MARKS = {
    "glb": rb"glTF",
    "ply": rb"ply\s+format",
    "stl": rb"(?i)\s*+solid[^\r\n]*+\s++facet\s",
    "obj": rb"(?s:.*[\r\n])?[ \t]*v([ \t]+[-+.,\deE]+){3}",
}
_PLY_BYTES = {b"char": 1, b"short": 2, b"int": 4, b"float": 4, b"double": 8}


class Refusal(ValueError):
    """Ours, as against whatever trimesh raises for a damaged file."""


def mesh_format(data: bytes, name: str) -> str | None:
    """Which of the four a file is: by its content, or else by its name."""
    start, ending = _as_ascii(data[:65536]), PurePath(name).suffix[1:].lower()
    if len(data) == _stl_length(data):
        return "stl"
    found = (kind for kind, mark in _MARKS.items() if re.match(mark, start))
    return next(found, ending if ending in _MARKS else None)


def tidied(data: bytes, kind: str) -> bytes:
    return {"obj": _obj, "stl": _stl, "ply": _ply, "glb": _glb}[kind](data)


def check_count(triangles: int) -> None:
    if triangles > MAX_TRIANGLES:
        raise Refusal(
            f"it has {triangles:,} triangles or more, and the limit is {MAX_TRIANGLES:,}. "
            "Blender's Decimate makes fewer."
        )


def _as_ascii(text: bytes) -> bytes:
    if text.startswith((b"\xff\xfe", b"\xfe\xff")):
        return text.decode("utf-16", "replace").encode()
    return text.removeprefix(b"\xef\xbb\xbf")


def _plain(text: bytes) -> bytes:
    """Text with one kind of line end and of space, and with decimal points."""
    text = _as_ascii(text).replace(b"\r\n", b"\n").replace(b"\xc2\xa0", b" ")
    return text.translate(bytes.maketrans(b"\r\t,", b"\n ."), bytes([0, 26, *range(128, 256)]))


def _obj(data: bytes) -> bytes:
    """Only its vertices and faces, since trimesh trips over untidy lines and is slow with more."""
    text = b"\n" + _plain(data).replace(b"\\\n", b" ")
    check_count(text.count(b"\nf "))
    vertices: list[bytes] = []
    faces = []

    def from_the_start(back: re.Match[bytes]) -> bytes:
        """A negative number counts back from the latest vertex, and trimesh takes the last."""
        return b"%d" % (len(vertices) + 1 + int(back[0]))

    for run in re.finditer(rb"(?:\n *v [^\n]*)++|(?:\n *f [^\n]*)++", text):
        if run[0].lstrip().startswith(b"v"):
            vertices += re.findall(rb"\n *v +(\S+ +\S+ +\S+|)", run[0])
            continue
        lines = re.sub(rb"/\S*|#.*", b"", run[0])
        lines = re.sub(rb"-\d+", from_the_start, lines)
        faces.append(re.sub(rb"\n +", b"\n", lines))
    corners = b"".join(faces)
    numbers = np.fromstring(corners.replace(b"f", b""), int, sep=" ")
    check_count(len(numbers) - 2 * corners.count(b"f"))
    if corners:
        # Nothing in an OBJ says how long it is. But a cut leaves vertices that no face uses.
        unused = 1 - len(np.unique(numbers)) / len(vertices)
        allowed = 0.05 if not text.endswith(b"\n") else 1 if b"\nl " in text else 0.3  # l: a line
        is_short = len(corners[corners.rindex(b"f") :].split()) < 4 or not all(vertices)
        if is_short or unused > allowed:
            raise Refusal(CUT)
    return b"\nv ".join([b"", *vertices]) + corners


def _stl_length(data: bytes) -> int:
    return 84 + 50 * int.from_bytes(data[80:84], "little")


def _stl(data: bytes) -> bytes:
    if len(data) != _stl_length(data) and re.match(_MARKS["stl"], _as_ascii(data[:1000])):
        data = _plain(data).lower()
        check_count(data.count(b"endfacet"))
        if data.rfind(b"endsolid") < data.rfind(b"facet"):
            raise Refusal(CUT)
        return re.sub(rb"solid.*", b"solid", data)  # its name may hold a keyword
    if data[83] < ord("\t"):  # or else the count is text, and this is no STL
        check_count(_stl_length(data) // 50 - 1)
    if len(data) < _stl_length(data):
        raise Refusal(CUT)
    return data[: _stl_length(data)]


def _ply(data: bytes) -> bytes:
    header, body = re.split(rb"end_header *(?:\r\n|\r|\n)", _as_ascii(data), maxsplit=1)
    lines = re.findall(rb"(?m)^ *((?:ply|format|element|property)\b.*)", _plain(header))
    header = b"\n".join(lines)
    elements = re.findall(rb"element +(\S+) +(\d+)((?:\s+property.*)*)", header)
    counts = {name: int(count) for name, count, _ in elements}
    if not counts.get(b"face"):
        raise Refusal(NO_FACES)
    check_count(counts[b"face"])
    if b"format ascii" in header:
        body = re.sub(rb"\n\s+", b"\n", _plain(body).strip())
        if body.count(b"\n") + 1 < sum(counts.values()):
            raise Refusal(CUT)
        return header + b"\nend_header\n" + body
    return _binary_ply(header, elements, body)


def _binary_ply(header: bytes, elements: list[Any], body: bytes) -> bytes:
    """Its vertices and triangles alone. trimesh can't read faces that differ in their corners."""
    order: Any = "big" if b"big_endian" in header else "little"
    titles, kept, at = header[: header.index(b"element")], [], 0
    for name, count, lines in elements:
        fields = [_ply_field(*line.split()[1:]) for line in lines.strip().splitlines()]
        if not any(counter for counter, _, _ in fields):
            start, at = at, at + int(count) * sum(each for _, each, _ in fields)
            if name == b"vertex":
                titles += b"element vertex %s%s\n" % (count, lines)
                kept.append(body[start:at])
            continue
        fans = []
        for _ in range(int(count)):
            for counter, each, is_corners in fields:
                items = int.from_bytes(body[at : at + counter], order) if counter else 1
                start, at = at + counter, at + counter + items * each
                if at > len(body):
                    raise Refusal(CUT)
                for i in range(start + each, at - each, each) if is_corners else ():
                    fans.append(b"\3" + body[start : start + each] + body[i : i + 2 * each])
        if name == b"face":
            titles += b"element face %d\n" % len(fans)
            titles += b"property list uchar uint%d vertex_indices\n" % (len(fans[0]) // 3 * 8)
            kept.append(b"".join(fans))
    return b"".join([titles, b"end_header\n", *kept])


def _ply_field(*words: bytes) -> tuple[int, int, bool]:
    """The bytes of a list's counter or 0, those of a value, and whether it lists corners."""
    *counter, each = (
        _PLY_BYTES.get(kind.lstrip(b"u")) or int(kind.lstrip(b"uintfloa")) // 8
        for kind in words[:-1]
        if kind != b"list"
    )
    return sum(counter), each, words[-1].startswith(b"vertex_ind")


def _glb(data: bytes) -> bytes:
    version, length, json_length = struct.unpack_from("<3I", data, 4)
    if version == 1:
        raise Refusal("it is glTF 1. Export it as glTF 2.")
    if len(data) < length:
        raise Refusal(CUT)
    tree = json.loads(data[20 : 20 + json_length])
    extensions = f"{tree.get('extensionsUsed')} {tree.get('extensionsRequired')}"
    if packing := re.search("draco|meshopt", extensions):
        raise Refusal(f"it has {packing[0].title()} compression. Export it without compression.")
    if not all(one.get("uri", "data:").startswith("data:") for one in tree.get("buffers", ())):
        raise Refusal("its data is in another file, which is never opened. Export it as one GLB.")
    check_count(max((one["count"] for one in tree.get("accessors", ())), default=0) // 3)
    return data[:length]
