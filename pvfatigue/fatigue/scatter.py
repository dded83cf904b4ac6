"""How lives scatter about the median: damage, N/N₅₀, against the fraction failed."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from geometries.errors import Array, require


def _hazard(probability: ArrayLike) -> Array:
    why = "(a fraction, not a percentage)"
    return -np.log1p(-require("failure_probability", probability, above=0, below=1, why=why))


def _weibull(damage: ArrayLike, scale: float, shape: float) -> Array:
    ratio = np.minimum(require("damage", damage, at_least=0) / scale, 1e3 ** (1 / shape))
    return -np.expm1(-(ratio**shape))


@dataclass(frozen=True)
class TwoRegionWeibull:
    """One Weibull distribution for the first fifth to fail, and a steeper one for the rest.

    The defaults are Eq. 6 and 7 of JPL Publication 81-111, measured on OFHC copper. Those two do
    not meet: the probability stays at 0.2 for damage from 0.424 to 0.547, and the damage for a
    probability of exactly 0.2 is the upper one, as in the report's tables.
    """

    early_scale: float = 2.621
    early_shape: float = 1 / 1.214
    late_scale: float = 1.224
    late_shape: float = 1 / 0.537

    TRANSITION = 0.2

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            require(name, value, at_least=0.02)

    def probability(self, damage: ArrayLike) -> Array:
        """The fraction failed."""
        early = _weibull(damage, self.early_scale, self.early_shape)
        late = _weibull(damage, self.late_scale, self.late_shape)
        return np.where(early < self.TRANSITION, early, np.maximum(late, self.TRANSITION))[()]

    def damage(self, probability: ArrayLike) -> Array:
        """N/N₅₀ at which that fraction has failed."""
        hazard = _hazard(probability)
        early = self.early_scale * hazard ** (1 / self.early_shape)
        late = self.late_scale * hazard ** (1 / self.late_shape)
        return np.where(np.less(probability, self.TRANSITION), early, late)[()]


Scatter = TwoRegionWeibull
