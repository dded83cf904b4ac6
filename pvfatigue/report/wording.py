"""Results in words and rounded numbers."""

from collections.abc import Sequence

import numpy as np

from pvfatigue.cost.budget import BudgetRow
from pvfatigue.cost.replacement import Layout
from pvfatigue.degradation.circuit import Circuit
from pvfatigue.design.assessment import Assessment
from pvfatigue.design.inputs import Site
from pvfatigue.fatigue.qualification import Qualification
from pvfatigue.report.strain_words import cyclic_facts

OPTION_HEADER = ("Redundancy", "Substrings open", "Power lost", "Energy, years", "$/kWh", "")
LAYOUT_HEADER = ("Blocks", "Cells", "Module yield", "Power lost", "$/kWh", "With replacement", "")
BUDGET_HEADER = ("Mechanism", "Rate", "Unit", "From", "Cost increase", "Rate for 10 %")


def percent(fraction: float) -> str:
    """Three figures, and no exponent for what is negligible."""
    return "under 0.001 %" if 0 < fraction < 1e-5 else f"{100 * fraction:.3g} %"


def life_facts(result: Assessment) -> list[tuple[str, str]]:
    """The chain from temperature to cost."""
    years = f"at {result.design.economics.years:g} years"
    why = f", because {result.solver_note}" if result.solver_note else ""
    gradual = f"; {percent(result.gradual_loss)} by gradual loss alone" * bool(result.gradual_loss)
    swing = f"{result.swing:.3g} K"
    if result.design.site.weather:
        swing += f" a day is as damaging; the largest is {result.cycles.swings.max():.3g} K"
    return [
        ("Site", site_words(result.design.site)),
        ("Cell temperature swing", swing),
        ("Displacement", f"{result.displacement:.3g} mm"),
        ("Strain range", f"{result.strain_range:.3g}"),
        *(cyclic_facts(result.strain) if result.solver == "cyclic" else ()),
        ("Solver", result.solver + why),
        ("Damage", f"{result.damage:.3g} of the median life"),
        ("Interconnects failed", f"{percent(result.failure_probability)} {years}"),
        *_population_facts(result),
        ("Best redundancy", f"{result.redundancy}"),
        ("Power lost", f"{percent(result.power_loss)} {years}{gradual}"),
        ("Energy cost", f"{result.energy_cost:.3g} $/kWh"),
    ]


def _population_facts(result: Assessment) -> list[tuple[str, str]]:
    if (found := result.population) is None:
        return []
    low, middle, high = np.percentile(found.strain_ranges, [5, 50, 95])
    ranked = (f"{each.dimension} {each.share:.0%}" for each in found.influences)
    return [
        ("Without tolerances", percent(found.nominal_failure_probability)),
        ("Spread of strain", f"{low:.3g} to {high:.3g} for nine in ten; median {middle:.3g}"),
        ("Shares of its variance", ", ".join(ranked)),
    ]


def option_rows(result: Assessment) -> list[tuple[str, ...]]:
    """A row under `OPTION_HEADER` for each redundancy."""
    return [
        (
            f"{option.redundancy}",
            percent(option.substring_failure),
            percent(option.power_loss),
            f"{option.energy_fraction:.2f}",
            f"{option.energy_cost:.5f}",
            "cheapest" if option.redundancy == result.redundancy else "",
        )
        for option in result.options
    ]


def site_words(site: Site) -> str:
    """What stands for the site."""
    if (weather := site.weather) is None:
        return f"air swing {site.daily_swing:g} K, noon irradiance {site.irradiance:g} W/m²"
    if weather.noon is not None:
        return f"{weather.name}: highs and lows, noon irradiance {site.irradiance:g} W/m²"
    basis = (
        "module temperature" if weather.module_temperature is not None else "irradiance as given"
    )
    if weather.sky:
        basis = f"tilt {site.tilt:g}°, azimuth {site.azimuth:g}°" if site.tilt else "level module"
    return f"{weather.name}: {weather.readings:,} readings in {weather.years:.3g} yr, {basis}"


def circuit_words(circuit: Circuit) -> str:
    """The branch circuit."""
    return (
        f"{circuit.series_blocks} blocks of {circuit.parallel} substrings of "
        f"{circuit.cells_per_substring} cells, {'with' if circuit.bypass_diodes else 'no'} diodes"
    )


def qualification_facts(result: Qualification, site: str) -> list[tuple[str, str]]:
    """The test's limits, and its verdict if there is one."""
    rows = [
        ("Field target", f"{percent(result.field_failure)} in {result.years:g} years, at {site}"),
        ("Test", f"{result.cycles:,g} cycles of {result.test_swing:g} K"),
        ("Allowed failures", percent(result.allowed_failure)),
        ("Interconnects needed", f"{result.interconnects_needed:,}, to pass with none broken"),
        ("The test stands for", f"{result.field_years:.3g} field years"),
        ("The life stands for", f"{result.life_cycles:,.0f} test cycles"),
    ]
    if result.interval and result.observed_failure is not None:
        interval = (
            f"{percent(result.confidence)} interval {' to '.join(map(percent, result.interval))}"
        )
        rows += [
            ("Observed failures", f"{percent(result.observed_failure)}; {interval}"),
            ("Life shown", f"at least {result.years_shown:.3g} years to the field target"),
            ("Verdict", f"{result.verdict}"),
        ]
    return rows


def layout_rows(layouts: Sequence[Layout], own: int) -> list[tuple[str, ...]]:
    """A row under `LAYOUT_HEADER` for each layout."""
    return [
        (
            *(f"{each.series_blocks}", f"{each.cells_per_substring}", percent(each.module_yield)),
            percent(each.power_loss),
            *(f"{each.energy_cost:#.4g}", f"{each.energy_cost_with_replacement:#.4g}"),
            "yours" if each.series_blocks == own else "",
        )
        for each in layouts
    ]


def budget_rows(rows: Sequence[BudgetRow]) -> list[tuple[str, ...]]:
    """A row under `BUDGET_HEADER` for each mechanism."""
    lines: list[tuple[str, ...]] = []
    for row in rows:
        scale, unit = (1, "years") if row.unit == "yr" else (100, "%" + row.unit[1:])
        level, tenth = (f"{scale * value:.3g}" for value in (row.rate, row.rate_for_10_percent))
        lines.append((row.mechanism, level, unit, row.source, percent(row.cost_increase), tenth))
    return lines
