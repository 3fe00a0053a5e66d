import numpy as np
import pytest
from helpers import grown
from scipy import ndimage

from fur_mesa import FurModel
from fur_mesa.patterns import describe
from fur_mesa.presets import PRESETS

ROW, COLUMN = np.mgrid[:60, :120]
DOTS = (np.minimum(ROW % 12, -ROW % 12) ** 2 + np.minimum(COLUMN % 12, -COLUMN % 12) ** 2) <= 9


@pytest.mark.parametrize(
    ("colors", "wavelength", "orientation", "regions"),
    [
        (ROW % 10 < 5, 10, 0, 6),
        (COLUMN % 8 < 4, 8, 90, 15),
        (COLUMN % 10 < 1, 10, 90, 12),
        (COLUMN % 2 < 1, 2, 90, 60),
        (COLUMN < 60, 120, 90, 1),
        ((ROW + COLUMN) % 12 < 6, 12 / 2**0.5, 45, 5),
        ((ROW - COLUMN) % 12 < 6, 12 / 2**0.5, 135, 5),
    ],
)
def test_drawn_stripes(colors, wavelength, orientation, regions):
    found = describe(colors)
    assert (found.kind, found.orientation, found.orientation_strength) == (
        "stripes",
        orientation,
        1,
    )
    assert found.wavelength == pytest.approx(wavelength, abs=0.001)
    assert (found.white_regions, found.black_regions) == (regions, regions)
    assert found.white_fraction == colors.mean()


def test_drawn_spots_and_holes_join_across_wrapped_edges():
    spots, holes = describe(DOTS), describe(~DOTS)
    assert (spots.kind, spots.white_regions, spots.white_region_size) == ("spots", 50, 29)
    assert (holes.kind, holes.black_regions, holes.white_regions) == ("holes", 50, 1)
    assert (spots.wavelength, spots.orientation_strength) == (12, 0)
    assert describe(DOTS, wrap_x=False).white_regions == 55
    assert describe(DOTS, wrap_x=False, wrap_y=False).white_regions == 66


def test_rings_are_a_maze():
    found = describe(np.hypot(*np.mgrid[-50:50, -50:50]) % 10 < 5)
    assert found.kind == "maze"
    assert found.wavelength == pytest.approx(10, abs=0.3)


@pytest.mark.parametrize("shape", [(1, 1), (1, 9), (7, 5)])
def test_plain_coats(shape):
    white, black = describe(np.ones(shape)), describe(np.zeros(shape))
    assert (white.kind, black.kind, white.wavelength, white.orientation) == (
        "white",
        "black",
        None,
        None,
    )
    assert (white.white_regions, white.black_regions, white.black_region_size) == (1, 0, 0)


@pytest.mark.parametrize("density", [2, 20, 50, 95])
def test_a_random_field_is_noise(density):
    coats = [grown(0, seed=seed, initial_density=density).colors for seed in range(30)]
    assert {describe(colors).kind for colors in coats} == {"noise"}
    for colors in coats:
        assert (
            describe(colors, wrap_x=False, wrap_y=False).white_regions == ndimage.label(colors)[1]
        )


@pytest.mark.parametrize("colors", [[1, 0], [[0.5]], [[]], [["white"]]])
def test_what_is_no_coat_is_refused(colors):
    with pytest.raises(ValueError, match="colors must"):
        describe(colors)


@pytest.mark.parametrize("name", PRESETS)
def test_a_preset_gives_its_kind(name):
    """The thresholds and presets were tuned on seeds below 300."""
    found = []
    for seed in range(10_000, 10_200):
        model = FurModel.from_preset(name, seed=seed, engine="array", stop_when_settled=True)
        model.run_model()
        found.append(describe(model.colors))
    assert [each.kind for each in found].count(PRESETS[name].kind) >= 190
    if name in ("textbook-d", "textbook-e"):
        assert all((45 < each.orientation < 135) == (name == "textbook-d") for each in found)


def test_keywords_win_over_a_preset_and_a_wrong_name_gets_a_suggestion():
    model = FurModel.from_preset("Zebra", ratio=0.5, engine="array")
    assert (model.ratio, model.inner_radius_y) == (0.5, 5)
    with pytest.raises(ValueError, match="Did you mean 'zebra'"):
        FurModel.from_preset("zebar")
