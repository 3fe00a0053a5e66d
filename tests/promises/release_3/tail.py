"""The same sliders on three cats, which differ only in the width of the tail."""

import matplotlib.pyplot as plt

from fur_mesa.bodies import SHAPES, BodyModel

SPOTS = {"inner_radius_x": 5, "inner_radius_y": 5, "outer_radius_x": 9, "outer_radius_y": 9}
SPOTS |= {"ratio": 0.7, "initial_density": 25}

figure, panels = plt.subplots(1, 3, figsize=(12, 3.8), layout="constrained")
for factor, axes in zip((3, 2, 1), panels, strict=True):
    cat = SHAPES["cat"].thickened("tail", factor)
    model = BodyModel(body=cat, **SPOTS, seed=1, engine="array", stop_when_settled=True)
    model.palette = "#e9c98b", "#211710"
    model.run_model()
    tip_radius = cat.limbs[-1].joints[-1][3] * model.body.scale
    print(title := f"a tail {2 * tip_radius:.0f} patches wide")
    picture = model.picture(turn=0, pixels=1400)
    axes.imshow(picture.crop((0, 0.2 * picture.height, 0.45 * picture.width, 0.8 * picture.height)))
    axes.set_title(title)
    axes.axis("off")
figure.savefig("tail.png")
