"""What makes a coat a leopard's or a giraffe's, measured on its two colours alone."""

import numpy as np
from scipy import ndimage
from skimage.measure import regionprops

TOUCHING = np.ones((3, 3))


def inland(labels):
    """The regions that are clear of the edges, which would cut them."""
    edges = {*labels[[0, -1]].flat, *labels[:, [0, -1]].flat}
    return [region for region in regionprops(labels) if region.label not in edges]


def rosettes(colors):
    """Blobs that are at most four patches apart make a group. A rosette is a hollow group."""
    near = ndimage.distance_transform_edt(~colors) <= 2
    groups = inland(ndimage.label(near)[0] * colors)
    hollow = [g for g in groups if g.area > 30 and 0.35 < g.solidity < 0.85]
    hollow = [g for g in hollow if g.eccentricity < 0.9]
    areas = np.array([g.area_convex for g in hollow] or [1])
    return {
        "count": len(hollow),
        "share": sum(g.area for g in hollow) / max(1, sum(g.area for g in groups)),
        "broken": np.mean([ndimage.label(g.image, TOUCHING)[1] > 1 for g in hollow] or [0]),
        "uneven": areas.std() / areas.mean(),
    }


def polygons(colors):
    """Convex cells that fill the coat, with lines between them that are nowhere wide."""
    cells = inland(ndimage.label(colors)[0])
    areas = np.array([cell.area for cell in cells] or [1])
    line = 2 * np.percentile(ndimage.distance_transform_edt(~colors), 99)
    return {
        "count": len(cells),
        "filled": colors.mean(),
        "convex": np.median([cell.solidity for cell in cells] or [0]),
        "line": line / areas.mean() ** 0.5,
        "uneven": areas.std() / areas.mean(),
    }
