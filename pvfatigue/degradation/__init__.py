"""From failed parts to lost power."""

from pvfatigue.degradation.circuit import Circuit, substring_failure
from pvfatigue.degradation.opens import array_loss

__all__ = ["Circuit", "array_loss", "substring_failure"]
