"""From failed parts to lost power."""

from pvfatigue.degradation.circuit import Circuit, substring_failure
from pvfatigue.degradation.opens import array_loss
from pvfatigue.degradation.shorts import short_loss
from pvfatigue.degradation.yields import module_yield

__all__ = ["Circuit", "array_loss", "module_yield", "short_loss", "substring_failure"]
