"""NetLogo's files: worlds, models, BehaviorSpace experiments and their tables."""

from fur_mesa.netlogo.worlds.reader import import_world
from fur_mesa.netlogo.worlds.writer import export_world

__all__ = ["export_world", "import_world"]
