"""Make a rough "photo" of a leopard, and let `fit` find sliders for it."""

import numpy as np
from PIL import Image, ImageFilter

from fur_mesa import FurModel
from fur_mesa.fit import fit
from fur_mesa.fit.plot import plot_fit
from fur_mesa.patterns.drawing import picture

leopard = FurModel.from_preset("adult-leopard", seed=3, engine="array", stop_when_settled=True)
leopard.run_model()

# Turn the coat, cut a piece out, blur it, light it from one side, and add grain.
coat = picture(leopard.shades, leopard.palette, scale=4).convert("RGB")
coat = coat.rotate(25, Image.Resampling.BICUBIC).crop((160, 240, 800, 720))
pixels = np.asarray(coat.filter(ImageFilter.GaussianBlur(2)))
light = np.linspace(1.1, 0.55, coat.width) + np.random.default_rng(0).normal(0, 0.08, (480, 640))
photo = Image.fromarray((pixels * light[..., np.newaxis]).clip(0, 255).astype(np.uint8))

found = fit(photo)
print(found.summary)
print(found.sliders)
plot_fit(found, seed=1).savefig("fit_photo.png", dpi=90)
