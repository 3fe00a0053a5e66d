"""The rule that the page follows: NetLogo's, an edit of patch.py, or a subclass of `Patch`."""

from collections.abc import Iterable

from fur_mesa import rules
from fur_mesa.app import crowd
from fur_mesa.engines import MAX_SQUARE
from fur_mesa.neighborhood import Neighborhood
from fur_mesa.patch import Patch
from fur_mesa.runs.run import check_patch_class


class Rule:
    def __init__(self, patch_class: type[Patch] | None = None) -> None:
        self.patch_class = check_patch_class(patch_class or Patch)

    @property
    def label(self) -> str | None:
        """None for NetLogo's. It is not kept, since a notebook may replace a method at any time."""
        return rules.label(self.patch_class)

    def engine(self, wanted: str, neighborhoods: Iterable[Neighborhood] = ()) -> str:
        """The engine for a run that has these neighbourhoods."""
        if not self.label:
            return "array" if wanted == "array" else crowd.engine(neighborhoods)
        if wanted == "array":
            raise ValueError(
                "The rule has been changed, and engine=array knows only NetLogo's: leave it out."
            )
        side = MAX_SQUARE["agents"]
        for world in (shape.world for shape in neighborhoods if shape.world.size > side * side):
            raise ValueError(
                f"A changed rule runs on Mesa's agents, which are limited to {side} x {side} "
                f"patches, and this world has {world.width} x {world.height}. Make it smaller."
            )
        return "agents"

    def remark(self, what: str, stored: str | None) -> str:
        """Words for a link or a file that another rule has made, or else nothing."""
        said = rules.difference(stored, self.label)
        return said.replace("It was", f"{what} was", 1) if said else ""
