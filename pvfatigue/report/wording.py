"""An assessment in words and rounded numbers."""

from pvfatigue.design.assessment import Assessment

OPTION_HEADER = ("Redundancy", "Substrings open", "Power lost", "Energy, years", "$/kWh", "")


def percent(fraction: float) -> str:
    """Three figures, and no exponent for what is negligible."""
    return "under 0.001 %" if 0 < fraction < 1e-5 else f"{100 * fraction:.3g} %"


def life_facts(result: Assessment) -> list[tuple[str, str]]:
    """The chain from temperature to cost."""
    years = f"at {result.design.economics.years:g} years"
    why = f", because {result.solver_note}" if result.solver_note else ""
    return [
        ("Cell temperature swing", f"{result.swing:.3g} K"),
        ("Displacement", f"{result.displacement:.3g} mm"),
        ("Strain range", f"{result.strain_range:.3g}"),
        ("Solver", result.solver + why),
        ("Damage", f"{result.damage:.3g} of the median life"),
        ("Interconnects failed", f"{percent(result.failure_probability)} {years}"),
        ("Best redundancy", f"{result.redundancy}"),
        ("Power lost", f"{percent(result.power_loss)} {years}"),
        ("Energy cost", f"{result.energy_cost:.3g} $/kWh"),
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
