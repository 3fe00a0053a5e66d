"""What a comparison finds, and where two coats differ."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from fur_mesa.support.world import Colors, World


@dataclass(frozen=True)
class Finding:
    subject: str
    difference: str | None  # None if identical

    def __str__(self) -> str:
        return f"{self.subject}: {self.difference or 'identical'}"


def patches_difference(world: World, patches: list[int]) -> str | None:
    if not patches:
        return None
    x, y = world.coordinates(patches[0])
    return f"{len(patches):,} of {world.size:,} patches differ, first at pxcor {x}, pycor {y}"


def colors_difference(world: World, theirs: Colors, ours: Colors) -> str | None:
    patches = np.flatnonzero(theirs != ours).tolist()
    if not patches:
        return None
    color = "white" if theirs.flat[patches[0]] else "black"
    return f"{patches_difference(world, patches)} ({color} in the file)"


def draw_difference(theirs: Colors, ours: Colors, world: World) -> Any:
    """A figure of both coats and of where they differ."""
    from matplotlib.colors import ListedColormap  # matplotlib is slow to import
    from matplotlib.figure import Figure

    figure = Figure(figsize=(12, 4.4), layout="constrained")
    extent = np.add(world.bounds, (-0.5, 0.5, -0.5, 0.5))
    panels = (
        ("The file", theirs, ["black", "white"]),
        ("fur-mesa", ours, ["black", "white"]),
        (f"{np.sum(theirs != ours):,} patches differ", theirs != ours, ["#eeeeee", "#d55e00"]),
    )
    for axes, (title, colors, palette) in zip(figure.subplots(1, 3), panels, strict=True):
        axes.imshow(colors, ListedColormap(palette), vmin=0, vmax=1, extent=extent)
        axes.set(title=title, xlabel="pxcor", ylabel="pycor")
    return figure
