"""From lost power to the cost of energy."""

from pvfatigue.cost.budget import reliability_budget
from pvfatigue.cost.energy import Economics, energy_cost, energy_fraction
from pvfatigue.cost.redundancy import redundancy_options
from pvfatigue.cost.replacement import replacement_options

__all__ = [
    "Economics",
    "energy_cost",
    "energy_fraction",
    "redundancy_options",
    "reliability_budget",
    "replacement_options",
]
