"""From temperature and strain to the fraction of interconnects that break."""

from pvfatigue.fatigue.curves import allowable_strain, cycles_to_failure, failure_probability
from pvfatigue.fatigue.materials import OFHC_COPPER, Material
from pvfatigue.fatigue.thermal import Expansion, cell_temperature, thermal_displacement

__all__ = [
    "OFHC_COPPER",
    "Expansion",
    "Material",
    "allowable_strain",
    "cell_temperature",
    "cycles_to_failure",
    "failure_probability",
    "thermal_displacement",
]
