import random

import numpy as np
import pytest
from helpers import command, grown

from fur_mesa.netlogo.model_file import read_model

pytestmark = pytest.mark.usefixtures("folder")
SLIDERS = {"inner_radius_x": 2, "inner_radius_y": 1, "outer_radius_x": 4, "outer_radius_y": 5}
SLIDERS |= {"initial_density": 40, "ratio": 0.2}
WORLD = {
    "width": 20,
    "height": 13,
    "min_pxcor": 0,
    "min_pycor": -4,
    "wrap_x": False,
    "wrap_y": True,
}
CENTRED = {
    "width": 21,
    "height": 13,
    "min_pxcor": -10,
    "min_pycor": -6,
    "wrap_x": True,
    "wrap_y": True,
}


def nlogo(version="6.4.0", view="-1 -1 5.0 1 10 1 1 1 0 0 1 1 0 19 -4 8 1 1 1 ticks 30.0", xml=""):
    widgets = [f"GRAPHICS-WINDOW 1 2 3 4 {view}"]
    for name, value in SLIDERS.items():
        widgets.append(f"SLIDER 1 2 3 4 label {name.replace('_', '-')} 0 9 {value} 1 1 NIL")
    interface = "\n\n".join(widget.replace(" ", "\n") for widget in widgets)
    return "\n@#$#@#$#@\n".join(
        ["; code", interface, "", "", f"NetLogo {version}", "", "", xml, ""]
    )


def nlogox(xml=""):
    sliders = "".join(
        f'<slider variable="{n.replace("_", "-")}" default="{v}"/>' for n, v in SLIDERS.items()
    )
    return f"""<?xml version="1.0" encoding="utf-8"?><model version="NetLogo 7.0.4"><widgets>
        <view minPxcor="0" maxPxcor="19" minPycor="-4" maxPycor="8"
              wrappingAllowedX="false" wrappingAllowedY="true"/>{sliders}</widgets>{xml}</model>"""


def keywords(folder, text, encoding="utf-8"):
    (folder / "m").write_bytes(text.encode(encoding))
    return read_model(folder / "m").keywords


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize(
    ("text", "world"),
    [
        (nlogox(), WORLD),
        (nlogo(), WORLD),
        (nlogo().replace("\n", " \r\n"), WORLD),
        (nlogo("3.1", "-1 -1 5.0 1 10 1 1 1 0 0 1 1 0 19 -4 8"), WORLD),
        (nlogo("3.0.2", "10 6 5.0 1 10 1 1 1 0 0 0 1"), CENTRED),
        (nlogo("2.0.0", "10 6 5.0 1 10 1 1 1"), CENTRED),
    ],
    ids=["7", "6", "windows", "3.1", "3.0", "2.0"],
)
def test_every_version(folder, text, world, encoding):
    assert keywords(folder, text, encoding) == SLIDERS | world


def test_run_takes_the_file_and_options_win(folder):
    (folder / "Fur.nlogo").write_text(nlogo())
    options = "--ratio", 0.3, "--height", 3, "--seed", 1, "--ticks", 2, "--out", "a.npy"
    assert "code is not run" in command("run", "--from", "Fur.nlogo", *options)
    expected = grown(2, **SLIDERS | {"ratio": 0.3}, width=20, height=3, wrap_x=False, seed=1)
    assert (np.load("a.npy") == expected.colors).all()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("hello", "no NetLogo model"),
        (nlogo().replace("\nratio", "\ngrass"), "no slider for ratio"),
        (nlogo(view="1"), "GRAPHICS-WINDOW is missing or cut short"),
        (nlogox().replace('"19"', '"-3"'), "must include patch 0 0"),
        (nlogox()[:-9], "XML is broken or cut short .* line 3"),
        ('<!DOCTYPE m [<!ENTITY a "b">]><model>&a;</model>', "declares entities"),
        ('<!DOCTYPE m [<!ENTITY a SYSTEM "m">]><model>&a;</model>', "declares entities"),
    ],
    ids=range(7),
)
def test_faulty_files(folder, text, message):
    with pytest.raises(ValueError, match=f"^m: .*{message}"):
        keywords(folder, text)


@pytest.mark.parametrize("text", [nlogo(), nlogox()], ids=["6", "7"])
def test_cut_or_spoiled_text_is_never_misread(folder, text):
    for at in random.Random(0).sample(range(len(text)), 300):
        for changed in (text[:at], text[:at] + "%" + text[at:]):
            try:
                assert keywords(folder, changed) == SLIDERS | WORLD
            except ValueError as error:
                assert str(error).startswith(("m: ", "m is "))
