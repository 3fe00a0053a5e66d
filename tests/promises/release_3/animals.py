"""The picture at the top of the README: six coats, each grown on a whole animal."""

import matplotlib.pyplot as plt

from fur_mesa.bodies import BodyModel

BACKGROUND = "#e9eee4"
RINGED = "spots, and a tail that is too thin for them"
PRESETS = {"leopard": "adult-leopard", "giraffe": "reticulated-giraffe", RINGED: "giraffe"}
KEYWORDS = {"zebra": {"seed": 2}, RINGED: {"body": "cat", "ratio": 0.7, "initial_density": 25}}

figure, panels = plt.subplot_mosaic(
    [
        ["zebra", "tiger", "giraffe"],
        ["zebra", "cheetah", "giraffe"],
        ["leopard", RINGED, "giraffe"],
    ],
    figsize=(16, 9.6),
    width_ratios=[1, 1, 0.95],
    facecolor=BACKGROUND,
    gridspec_kw={"left": 0, "right": 1, "bottom": 0.01, "top": 1, "wspace": 0, "hspace": 0},
)
for name, axes in panels.items():
    keywords = {"seed": 1, "engine": "array", "stop_when_settled": True} | KEYWORDS.get(name, {})
    model = BodyModel.from_preset(PRESETS.get(name, name), **keywords)
    if name == RINGED:
        model.palette = "#c9b08e", "#2b2018"
    model.run_model()
    print(f"{name}: {model.status}")
    axes.imshow(model.picture(pixels=1200, background=BACKGROUND))
    axes.set_title(name, y=0, pad=4, fontsize=16)
    axes.axis("off")
figure.savefig("animals.png")
