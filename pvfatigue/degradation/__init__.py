"""From failed parts to lost power."""

from pvfatigue.degradation.aging import fit_aging, simoni_power
from pvfatigue.degradation.circuit import Circuit, substring_failure
from pvfatigue.degradation.diode import Diode
from pvfatigue.degradation.iv_fit import fit_iv
from pvfatigue.degradation.laws import GradualLoss
from pvfatigue.degradation.opens import array_loss
from pvfatigue.degradation.planning import plan_test
from pvfatigue.degradation.power_fit import fit_power
from pvfatigue.degradation.shorts import short_loss
from pvfatigue.degradation.stresses import Conditions
from pvfatigue.degradation.yields import module_yield

__all__ = [
    "Circuit",
    "Conditions",
    "Diode",
    "GradualLoss",
    "array_loss",
    "fit_aging",
    "fit_iv",
    "fit_power",
    "module_yield",
    "plan_test",
    "short_loss",
    "simoni_power",
    "substring_failure",
]
