"""Where the world ends, in a picture that has been read as a grid of cells.

A border of a third colour is plain to see. One that has the colour of the patches beside it is
not, so the answer is a list of guesses, and the rule decides between them.
"""

import heapq
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageChops
from scipy import ndimage

from fur_mesa.fit.opening import Box
from fur_mesa.space.world import Colors

Array = NDArray[Any]
Extent = tuple[slice, slice]  # rows and columns of cells

FOREIGN = 0.35  # a cell this far from both of the coat's colours is no patch
_FAINT = 24  # a difference in colour, out of 255, that may be only noise
_GUESSES = 200


@dataclass(frozen=True)
class Lines:
    """The grid along one side of a picture, in pixels."""

    start: float
    pitch: float
    pixels: int

    @property
    def cells(self) -> int:
        return round((self.pixels - self.start) / self.pitch)

    def at(self, cell: Any) -> Any:
        return self.start + self.pitch * cell

    def samples(self, share: float) -> Array:
        """The pixel that is this far through each cell."""
        return np.clip(self.at(np.arange(self.cells) + share), 0, self.pixels - 1).astype(np.intp)

    def pixels_of(self, cells: slice) -> slice:
        return slice(
            max(0, round(self.at(cells.start))), min(self.pixels, round(self.at(cells.stop)))
        )

    def owners(self, cells: slice) -> Array:
        """The cell of each of `pixels_of(cells)`."""
        owners = (np.r_[self.pixels_of(cells)] + 0.5 - self.start) // self.pitch
        return np.clip(owners, cells.start, cells.stop - 1).astype(np.intp)


def find_panel(image: Image.Image) -> Box | None:
    """A patterned rectangle that stands out all round from the page, as a view in a window does."""
    rgb = np.asarray(image)
    marked = _unlike(image, np.concatenate([rgb[0], rgb[-1], rgb[:, 0], rgb[:, -1]]))
    # A blurred edge between black and white passes through the grey of a page.
    marked = ndimage.grey_closing(np.pad(marked, 2), 3)[2:-2, 2:-2]
    boxes = ndimage.find_objects(ndimage.label(marked)[0])
    if not boxes:
        return None
    rows, columns = max(boxes, key=lambda box: marked[box].size)
    part = marked[rows, columns]
    # JPEG leaves specks beside an edge.
    top, bottom, left, right = (
        _leading(lines[:10].mean(axis=1) < 0.85)
        for lines in (part, part[::-1], part.T, part.T[::-1])
    )
    box = columns.start + left, rows.start + top, columns.stop - right, rows.stop - bottom
    if max(top, bottom, left, right) == 10 or min(part.shape) < 30 or part.shape == marked.shape:
        return None
    # One stripe among others is a rectangle too.
    alike = marked & ~_unlike(image, rgb[rows, columns][part][::7])
    alike[rows, columns] = False
    if alike.sum() > part.sum() / 4 or part.size < marked.size / 50:
        return None
    return box if np.asarray(image.crop(box).convert("L"))[4:-4, 4:-4].std() > _FAINT / 4 else None


def _unlike(image: Image.Image, samples: Array) -> Colors:
    """The pixels that differ from the middling colour among some samples."""
    usual = samples[np.argsort(samples.sum(axis=1))[len(samples) // 2]]
    apart = ImageChops.difference(image, Image.new("RGB", image.size, tuple(usual.tolist())))
    return np.asarray(apart.point(lambda level: 255 * (level > _FAINT)).convert("L")) > 0


def changes(cells: Colors, clean: Colors) -> Colors:
    """The clean cells that have a clean neighbour of the other colour."""
    found = np.zeros_like(cells)
    for out, color, good in ((found, cells, clean), (found.T, cells.T, clean.T)):
        pairs = np.diff(color) & good[:, 1:] & good[:, :-1]
        out[:, 1:] |= pairs
        out[:, :-1] |= pairs
    return found


def find_core(cells: Colors, errors: Array) -> Extent:
    """A rectangle with much pattern, few foreign cells and no plain margin."""
    clean = errors < FOREIGN
    rows, columns = _best_rectangle(changes(cells, clean) - 2.0 * ~clean - 1e-6)
    rows = _trimmed(cells[:, columns], rows)
    return rows, _trimmed(cells[rows].T, columns)


def likely_extents(
    cells: Colors, errors: Array, core: Extent, lattice: tuple[Lines, Lines], shape: tuple[int, int]
) -> list[Extent]:
    """Rectangles around the core, likeliest first. Those of the expected shape lead."""
    rows = _spans(cells[:, core[1]], errors[:, core[1]], core[0], lattice[0], shape[0])
    columns = _spans(cells[core[0]].T, errors[core[0]].T, core[1], lattice[1], shape[1])

    def doubt(extent: tuple[range, range]) -> float:
        height, width = map(len, extent)
        likely = 5 * ((height, width) == shape) + (height == width)
        return rows[extent[0]] + columns[extent[1]] - likely

    best = heapq.nsmallest(_GUESSES, product(rows, columns), key=doubt)
    return [(slice(y.start, y.stop), slice(x.start, x.stop)) for y, x in best]


def _best_rectangle(scores: Array) -> Extent:
    """A rectangle with a high total: the best rows for its columns, and the reverse, in turn."""
    gains = np.maximum(scores, 0).sum(axis=0)
    found = []
    for share in (1e-6, 0.25, 0.5, 0.9):
        columns = _best_run(gains - share * gains.max())
        for _ in range(3):
            rows = _best_run(scores[:, columns].sum(axis=1))
            columns = _best_run(scores[rows].sum(axis=0))
        found.append((rows, columns))
    return max(found, key=lambda extent: scores[extent].sum())


def _best_run(scores: Array) -> slice:
    totals = np.concatenate([[0], scores.cumsum()])
    stop = 1 + int((totals[1:] - np.minimum.accumulate(totals[:-1])).argmax())
    return slice(int(totals[:stop].argmin()), stop)


def _leading(flags: Colors) -> int:
    return int(np.append(flags, False).argmin())


def _trimmed(cells: Colors, span: slice) -> slice:
    """The rows of `span`, without those at its ends that are all of one colour."""
    rows = cells[span]
    if not np.diff(rows).any():  # straight stripes
        return span
    first, last = (_leading((ends == ends[0, 0]).all(axis=1)) for ends in (rows, rows[::-1]))
    return slice(span.start + first, span.stop - last)


def _spans(
    cells: Colors, errors: Array, core: slice, lines: Lines, size: int
) -> dict[range, float]:
    """The likeliest runs of rows for the world, each with its doubt."""
    tints = np.median(errors, axis=1)  # a row's median shows even a faint border
    tinted = tints > 0.03 + 2 * np.median(tints[core])
    ends = []
    for edge, way, rim in ((core.start, -1, 0), (core.stop, 1, lines.pixels)):
        outside = np.arange(edge, len(cells)) if way > 0 else np.arange(edge)[::-1]
        room = _leading((errors[outside] < FOREIGN).mean(axis=1) > 0.75)
        doubts = {}
        for less in (1, 2):  # the core may hold the ragged remains of a frame
            line = cells[np.clip(edge - way * less + (way < 0) * -1, 0, len(cells) - 1)]
            if abs(line.mean() - 0.5) > 0.4 and (outside.size or 0 < line.mean() < 1):
                doubts[edge - way * less] = 1.0 + less
        for extra in range(room + 1):
            place, beyond = edge + way * extra, outside[extra : extra + 1]
            if not beyond.size:  # likely, if the picture ends just where a patch does
                doubt = -1 if abs(lines.at(place) - rim) <= 0.3 + lines.pitch / 10 else 1
            elif extra == room or tinted[beyond]:
                doubt = -2
            else:
                doubt = int(extra > 0 and (cells[beyond] == cells[beyond - way]).all())
            doubts[place] = doubt + 3 * tinted[outside[:extra]].any() + np.log1p(extra) / 2
        ends.append(sorted(doubts.items(), key=lambda item: item[1])[:60])

    spans = {}
    for (start, first), (stop, last) in product(*ends):
        centred = abs(lines.at(start) + lines.at(stop) - lines.pixels) <= 0.5 + lines.pitch / 8
        if 0 <= start < stop <= len(cells):
            spans[range(start, stop)] = float(first + last - centred)
    best = heapq.nsmallest(60, spans, key=lambda span: spans[span] - 5 * (len(span) == size))
    return {span: spans[span] for span in best}
