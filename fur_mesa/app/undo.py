"""The runs that a visitor has replaced, and can have back."""

from dataclasses import dataclass

from fur_mesa.app.growth import Past
from fur_mesa.pictures.recipe import Recipe

MAX_RUNS = 30
_WITH_PAST = 3  # the others keep their present alone, since a past can take 24 MiB


@dataclass
class Replaced:
    by: str  # the action, as in "Undo Setup"
    recipe: Recipe
    past: Past | None


class Stack(list[Replaced]):
    def push(self, run: Replaced) -> None:
        self.append(run)
        del self[:-MAX_RUNS]
        for older in self[:-_WITH_PAST]:
            older.past = None

    @property
    def action(self) -> str | None:
        return self[-1].by if self else None
