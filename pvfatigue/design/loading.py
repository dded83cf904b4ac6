"""What a design's site does to its interconnect: cycles, their strains, and their damage."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from fem.result import StrainResult
from geometries.errors import Array, InputError
from geometries.outline import Body
from nomographs.solvers import default_solver, solve
from nomographs.table import Nomograph
from pvfatigue.design.inputs import Design
from pvfatigue.fatigue.thermal import CYCLES_PER_YEAR, cell_temperature, span_growth
from pvfatigue.fatigue.weather import ThermalCycles, count_cycles


@dataclass(frozen=True, eq=False)
class Climate:
    """A year's cycles of cell temperature, and any doubts about them."""

    cycles: ThermalCycles
    warnings: tuple[str, ...] = ()


def climate(design: Design) -> Climate:
    """From the site's weather if it has any, or else from its daily swing."""
    site, noct = design.site, design.module.noct
    if (weather := site.weather) is None:
        assert site.daily_swing is not None
        swing = float(cell_temperature(site.daily_swing, site.irradiance, noct=noct))
        unused = ("tilt is not used without weather; irradiance is that on the module",)
        return Climate(ThermalCycles.daily(swing), unused * bool(site.tilt))
    temperature = weather.cell_temperature(
        noct=noct, tilt=site.tilt, azimuth=site.azimuth or 0, irradiance=site.irradiance
    )
    doubts = weather.warnings
    if site.tilt and weather.sky is None and weather.module_temperature is None:
        doubts += (f"{weather.name} gives no place, so its irradiance is not turned to the tilt",)
    return Climate(count_cycles(temperature, weather.years), doubts)


@dataclass(frozen=True, eq=False)
class Loading:
    """The strain of each of the site's swings, and the one daily `swing` that is as damaging.

    `result` is the solver's for that swing, and `note` says why its solver is not the default.
    """

    strains: Array
    swing: float
    result: StrainResult
    note: str
    warnings: tuple[str, ...]


def equivalent_swing(design: Design, cycles: ThermalCycles, strains: Array) -> float:
    """The swing that, once a day, does the damage of all the cycles."""
    curve = design.interconnect.material.strain_life
    yearly = curve.damage(strains, cycles.counts).sum()
    if len(cycles.swings) == 1 and cycles.counts[0] == CYCLES_PER_YEAR:
        return float(cycles.swings[0])
    if yearly < 1e-200:
        return float(cycles.swings[-1])
    strain = curve.strain_range(CYCLES_PER_YEAR / yearly)
    inside = np.interp(strain, np.r_[0, strains], np.r_[0, cycles.swings])
    return float(inside * max(strain / strains[-1], 1))


def loading(design: Design, site: Climate, solver: str | None, table: Nomograph | None) -> Loading:
    """Solve the design's shape for the site's swings."""
    shape, swings = design.interconnect.build(), site.cycles.swings
    growth = abs(span_growth(design.module.cell_pitch, shape.span, design.expansion))
    result, note = _solved(design, shape, growth * swings[-1], solver, table)
    strains = result._strain_per_mm * growth * swings
    swing, doubts = equivalent_swing(design, site.cycles, strains), result.warnings
    if swing != swings[-1]:
        result = _solved(design, shape, growth * swing, solver, table)[0]
    return Loading(strains, swing, result, note, doubts)


def _solved(
    design: Design, shape: Body, displacement: Array, solver: str | None, table: Nomograph | None
) -> tuple[StrainResult, str]:
    material, note = design.interconnect.material, ""
    options: dict[str, Any] = {"fillet": design.interconnect.fillet}
    if solver is None:
        solver = default_solver(shape, options)
        if solver == "plane":
            note = "only it can model a flat outline or a solder fillet"
        else:
            try:
                return solve(shape, displacement, "table", table=table), note
            except InputError as refusal:
                note = str(refusal).replace("; use the beam solver", "")
        table = None
    options |= {"modulus": material.modulus, "poisson": material.poisson}
    return solve(shape, displacement, solver, table=table, **options), note
