"""From a shape to its surface: a fine mesh of triangles."""

from dataclasses import dataclass
from functools import reduce
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import map_coordinates
from skimage.measure import marching_cubes

from fur_mesa.bodies.shape import Shape
from fur_mesa.bodies.sharing import shared

Floats = NDArray[np.floating[Any]]

_CELLS = 4_000_000  # in the box round the animal, which makes a cell a little less than a patch
_MARGIN = 4  # cells of air round the animal
_FEELERS = (4, 9)  # cells out from the skin, where other limbs are near enough to shade it
_SLAB = 16  # marching cubes holds Python's lock, so it gets only so many layers at a time


@dataclass(frozen=True, eq=False)
class Surface:
    """A mesh, in the units of its shape."""

    vertices: Floats
    normals: Floats
    openness: Floats  # at each vertex: 1 in the open, and less in a fold that light can't reach
    triangles: NDArray[np.int32]
    areas: Floats


@shared(megabytes=80)
def surface_of(shape: Shape) -> Surface:
    corners = np.array([limb.box(0) for limb in shape.limbs]).reshape(-1, 3)
    # Rounded, since a cube root's last digit differs from one machine to another.
    cell = float(f"{np.cbrt(np.ptp(corners, axis=0).prod() / _CELLS):.2g}")
    low, high = corners.min(axis=0) - _MARGIN * cell, corners.max(axis=0) + _MARGIN * cell
    axes = [np.arange(a, b, cell).astype(np.float32) for a, b in zip(low, high, strict=True)]
    field = _distances(shape, axes, far=(max(_FEELERS) + 3) * cell) / np.float32(cell)
    vertices, triangles = _mesh(field)

    def field_at(points: Floats) -> Floats:
        return map_coordinates(field, points.T, float, order=1, mode="nearest")

    slopes = [field_at(vertices + step) - field_at(vertices - step) for step in np.eye(3)]
    normals = unit(np.stack(slopes, axis=1))
    openness = np.mean([(field_at(vertices + n * normals) / n).clip(0, 1) for n in _FEELERS], 0)
    vertices = low + cell * vertices
    a, b, c = vertices[triangles.T]
    return Surface(vertices, normals, openness, triangles, length(np.cross(b - a, c - a)) / 2)


def _distances(shape: Shape, axes: list[Floats], far: float) -> Floats:
    """How far each cell of the grid is outside the animal, up to `far`."""
    blend = max(limb.blend for limb in shape.limbs)
    field = np.full([len(axis) for axis in axes], far + 2 * blend, np.float32)
    for limb in shape.limbs:
        ends = zip(axes, *limb.box(max(far, blend) + limb.blend), strict=True)
        box = tuple(slice(*np.searchsorted(axis, (low, high))) for axis, low, high in ends)
        cells = np.ix_(*(axis[part] for axis, part in zip(axes, box, strict=True)))
        own = reduce(np.minimum, limb.distances(*cells))
        # A smooth minimum: it fills the crease where two limbs meet.
        overlap = np.maximum(limb.blend - abs(field[box] - own), 0)
        field[box] = np.minimum(field[box], own) - overlap**2 / (4 * limb.blend)
    return np.maximum(np.minimum(field, far), -axes[2])  # the ground cuts the feet flat


def _mesh(field: Floats) -> tuple[Floats, NDArray[np.int32]]:
    vertices: list[Floats] = []
    triangles = []
    for first, last in pairwise(range(0, len(field) + _SLAB, _SLAB)):
        if (slab := field[first : last + 1]).min(initial=0) < 0:
            points, faces, *_ = marching_cubes(slab, 0)
            triangles.append(faces + sum(map(len, vertices)))
            vertices.append(points.astype(float) + np.array([first, 0, 0]))
    return np.concatenate(vertices), np.concatenate(triangles, dtype=np.int32)


def dot(a: Floats, b: Floats) -> Floats:
    """Written out, since NumPy's own products round differently from one processor to another."""
    return a[..., 0] * b[..., 0] + a[..., 1] * b[..., 1] + a[..., 2] * b[..., 2]


def length(vectors: Floats) -> Floats:
    return np.sqrt(dot(vectors, vectors))


def unit(vectors: Floats) -> Floats:
    return vectors / np.maximum(length(vectors), 1e-12)[..., None]
