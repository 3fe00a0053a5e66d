"""A picture, its reading and the grown coat, side by side."""

from matplotlib.figure import Figure

from fur_mesa.fit.result import Fit, grown_picture

_PIXELS = 600  # along a panel
_PANEL = 3.4  # inches, with one more for the titles and numbers
_FLATTEST, _TALLEST = 0.3, 1.6  # shapes of a panel that leave the figure readable


def plot_fit(found: Fit, seed: int) -> Figure:
    panels = {
        "The picture": found.picture,
        "Read in two colours": found.reading,
        "Grown from noise": grown_picture(found, seed, _PIXELS),
    }
    left, top, right, bottom = found.crop
    tallness = min(max((bottom - top) / (right - left), _FLATTEST), _TALLEST)
    figure = Figure(figsize=(1 + _PANEL * len(panels), 1 + _PANEL * tallness), layout="constrained")
    figure.suptitle(found.summary)
    for axes, (title, image) in zip(figure.subplots(1, len(panels)), panels.items(), strict=True):
        small = image.reduce(max(1, max(image.size) // _PIXELS))
        axes.imshow(small, extent=(left, right, bottom, top))  # the axes help to choose a crop
        axes.set_title(title)
        axes.label_outer()
    return figure
