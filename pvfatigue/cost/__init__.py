"""From lost power to the cost of energy."""

from pvfatigue.cost.energy import Economics, energy_cost, energy_fraction
from pvfatigue.cost.redundancy import redundancy_options

__all__ = ["Economics", "energy_cost", "energy_fraction", "redundancy_options"]
