"""NetLogo's Fur model (Wilensky 2003, after Young 1984) on Mesa."""

from fur_mesa.model import FurModel
from fur_mesa.patch import Patch

__all__ = ["FurModel", "Patch"]
