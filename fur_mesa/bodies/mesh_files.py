"""Reading OBJ, STL, PLY and GLB files.

trimesh is only ever handed bytes, so it has no folder in which to open what a file names.
"""

import io
import os
import pickle
import re
import sys
import threading
from pathlib import PurePath
from subprocess import SubprocessError, check_output
from typing import Any

import numpy as np

from fur_mesa.bodies.field import Floats, dot
from fur_mesa.bodies.filling import filled, guess_up
from fur_mesa.bodies.formats import CUT, NO_FACES, Refusal, check_count, mesh_format, tidied
from fur_mesa.bodies.mesh import UP, Mesh
from fur_mesa.files.reading import PathLike, existing_file

MAX_BYTES = 200_000_000
_PACKED = rb"PK\x03\x04|\x1f\x8b|BZh\d1AY|\xfd7zXZ|7z\xbc\xaf|Rar!\x1a|\x28\xb5\x2f\xfd"
_ONE_UPLOAD = threading.Lock()


def read_mesh(path: PathLike, up: str | None = None) -> Mesh:
    up = None if up is None else UP.check("up", up)
    path = existing_file(path)
    if (size := path.stat().st_size) > MAX_BYTES:
        raise ValueError(
            f"{path.name} has {size:,} bytes, and the limit is {MAX_BYTES:,}. Export it as a "
            "binary STL or with fewer triangles."
        )
    return parse_mesh(path.read_bytes(), path.name, up)


def parse_mesh(data: bytes, name: str, up: str | None = None) -> Mesh:
    kind = mesh_format(data, name)
    try:
        solid = filled(_triangles(data, kind))
    except ValueError as error:
        raise ValueError(f"{name} can't be a body: {error}") from None
    has_z_up = kind == "stl" or (kind == "ply" and b"Blender" in data[:200])  # as a rule
    up = up or guess_up(solid, "z" if has_z_up else "y")
    return Mesh.of(PurePath(name).stem, solid, up)


def read_upload(data: bytes, name: str) -> Mesh:
    """`parse_mesh` in another process, since a parser holds Python's lock for seconds on end."""
    command = sys.executable, "-P", "-c", f"from {__name__} import _answer; _answer()"
    request, paths = pickle.dumps((data, name)), {"PYTHONPATH": os.pathsep.join(sys.path)}
    try:
        with _ONE_UPLOAD:
            output = check_output(command, input=request, env=os.environ | paths, timeout=300)
    except SubprocessError:
        raise ValueError(f"{name} is too much for this server. Use fewer triangles.") from None
    if isinstance(answer := pickle.loads(output), ValueError):
        raise answer
    return answer


def _answer() -> None:
    try:
        answer: Any = parse_mesh(*pickle.load(sys.stdin.buffer))
    except ValueError as error:
        answer = error
    pickle.dump(answer, sys.stdout.buffer)


def _triangles(data: bytes, kind: str | None) -> Floats:
    if not data.strip():
        raise ValueError("it is empty. Download or export it again.")
    if re.match(_PACKED, data):
        raise ValueError("it is a compressed archive. Unpack it first.")
    if kind is None or re.match(rb"(?i)\s*(<!doctype|<html|version https|\{\s*\")", data):
        raise ValueError("it is no OBJ, STL, PLY or GLB mesh. Download or export it as one.")
    try:
        triangles = _loaded(tidied(data, kind), kind)
    except (Refusal, ImportError, MemoryError):
        raise
    except Exception:
        raise ValueError(CUT) from None
    if not len(triangles := triangles[np.isfinite(triangles).all(axis=(1, 2))]):
        raise ValueError(NO_FACES)
    return triangles


def _loaded(data: bytes, kind: str) -> Floats:
    import trimesh  # it takes a second

    scene = trimesh.load_scene(io.BytesIO(data), kind, process=False, skip_materials=True)
    nodes = map(scene.graph.get, scene.graph.nodes_geometry)
    placed = [(matrix, scene.geometry[name]) for matrix, name in nodes]
    placed = [(matrix, mesh) for matrix, mesh in placed if isinstance(mesh, trimesh.Trimesh)]
    check_count(sum(len(mesh.faces) for _, mesh in placed))
    triangles = [np.empty((0, 3, 3))]
    for matrix, mesh in placed:
        vertices = dot(np.asarray(mesh.vertices)[:, None], matrix[:3, :3]) + matrix[:3, 3]
        triangles.append(vertices[trimesh.geometry.triangulate_quads(mesh.faces)])
    return np.concatenate(triangles)
