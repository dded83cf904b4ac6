"""From temperature and strain to the fraction of interconnects that break."""

from pvfatigue.fatigue.curves import allowable_strain, cycles_to_failure, failure_probability
from pvfatigue.fatigue.fitting import FatigueFit, fit_fatigue
from pvfatigue.fatigue.materials import OFHC_COPPER, Material
from pvfatigue.fatigue.qualification import Qualification, qualify
from pvfatigue.fatigue.scatter import LogNormal, TwoRegionWeibull, Weibull
from pvfatigue.fatigue.strain_life import StrainLife
from pvfatigue.fatigue.thermal import Expansion, cell_temperature, thermal_displacement
from pvfatigue.fatigue.weather import ThermalCycles, Weather, count_cycles

__all__ = [
    "OFHC_COPPER",
    "Expansion",
    "FatigueFit",
    "LogNormal",
    "Material",
    "Qualification",
    "StrainLife",
    "ThermalCycles",
    "TwoRegionWeibull",
    "Weather",
    "Weibull",
    "allowable_strain",
    "cell_temperature",
    "count_cycles",
    "cycles_to_failure",
    "failure_probability",
    "fit_fatigue",
    "qualify",
    "thermal_displacement",
]
