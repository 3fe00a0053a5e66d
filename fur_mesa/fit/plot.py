"""A picture, its reading and the grown coat, side by side."""

from matplotlib.figure import Figure

from fur_mesa.fit.result import Fit
from fur_mesa.netlogo_model import NetLogoModel
from fur_mesa.runs.running import finish

_PIXELS = 600  # along a panel
_PANEL = 3.4  # inches, with one more for the titles and numbers
_FLATTEST, _TALLEST = 0.3, 1.6  # shapes of a panel that leave the figure readable


def plot_fit(found: Fit, seed: int) -> Figure:
    width, height = found.size
    model = NetLogoModel(**{"width": width, "height": height} | found.sliders, seed=seed)
    model.set_palette(found.palette)
    finish(model, None)
    panels = {
        "The picture": found.picture,
        "Read in two colours": found.reading,
        "Grown from noise": found.draw(model.shades, _PIXELS),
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
