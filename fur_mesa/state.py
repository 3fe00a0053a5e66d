"""A moment of a run, as NetLogo's world files hold it."""

from dataclasses import dataclass

from fur_mesa.neighborhood import Colors, Neighborhood


@dataclass(frozen=True)
class State:
    """With the sliders, all that decides how a run goes on."""

    neighborhood: Neighborhood
    colors: Colors
    new_colors: Colors
    ticks: int
    generator: list[int] | None  # the position, then 624 signed words; None if a file had none
