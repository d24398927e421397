"""Public names of one area."""

from ..core.algebra.formats.noise import RoundingNoiseWarning
from ..core.systems.plants import load, read_plant

__all__ = ["RoundingNoiseWarning", "load", "read_plant"]
