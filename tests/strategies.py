"""Random worlds for the property tests."""

from helpers import grown
from hypothesis import reject
from hypothesis import strategies as st


def radii(most):
    return st.integers(1, most) | st.floats(0.4, most)


WORLDS = st.fixed_dictionaries(
    {
        "width": st.integers(1, 19),
        "height": st.integers(1, 19),
        "wrap_x": st.booleans(),
        "wrap_y": st.booleans(),
        "inner_radius_x": radii(4),
        "inner_radius_y": radii(4),
        "outer_radius_x": radii(12),
        "outer_radius_y": radii(12),
        "initial_density": st.integers(0, 100),
        "ratio": st.integers(0, 200).map(lambda n: n / 100) | st.floats(-1, 3),
        "tie": st.sampled_from(["netlogo", "keep"]),
        "seed": st.integers(-(2**31), 2**31 - 1),
    }
)


def possible(**keywords):
    try:
        return grown(0, **keywords)
    except ValueError:
        reject()
