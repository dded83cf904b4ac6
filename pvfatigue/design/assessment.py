"""Shape to strain to failures to power to cost."""

from dataclasses import asdict, dataclass, field
from typing import TYPE_CHECKING, Any

from fem.result import StrainResult
from geometries.errors import Array, InputError, announce, quietly
from geometries.outline import Body
from nomographs.solvers import default_solver, solve
from nomographs.table import Nomograph
from pvfatigue.cost.redundancy import Option, cheapest, redundancy_options
from pvfatigue.design.inputs import Design
from pvfatigue.fatigue.thermal import CYCLES_PER_YEAR, cell_temperature, thermal_displacement

if TYPE_CHECKING:
    import pandas as pd

# Manson's curve is drawn through a tensile test at a quarter of a cycle, but tested only from here.
_FEWEST_CYCLES = 10


@dataclass(frozen=True, eq=False, kw_only=True)
class Assessment:
    """A design at the end of its life. Power loss and cost are for the cheapest `redundancy`.

    Attributes
    ----------
    solver, solver_note
        What gave the strain, and why, if it is not the fitted tables that were the default.
    swing, displacement, strain_range
        Of the daily cycle: K, mm and nominal.
    damage
        The life's cycles over the median cycles to failure.
    failure_probability, power_loss
        Fractions of the interconnects broken, and of the array's first power lost.
    energy_cost
        Break-even, $/kWh.
    options
        A row for each redundancy on offer; see also `to_frame`.
    strain
        The solver's whole result.
    """

    design: Design = field(repr=False)
    solver: str
    solver_note: str
    swing: float
    displacement: float
    strain_range: float
    damage: float
    failure_probability: float
    redundancy: int
    power_loss: float
    energy_cost: float
    options: tuple[Option, ...] = field(repr=False)
    strain: StrainResult = field(repr=False)
    warnings: tuple[str, ...]

    def to_frame(self) -> "pd.DataFrame":
        """The options, a row for each redundancy."""
        import pandas as pd

        return pd.DataFrame([asdict(option) for option in self.options])


def assess(
    design: Design, *, solver: str | None = None, table: Nomograph | None = None
) -> Assessment:
    """Carry a design through the procedure of JPL Publication 81-111.

    Parameters
    ----------
    solver
        "table", "beam" or "plane". By default the fitted tables, or a direct solver for a shape
        that they do not cover.
    table
        A nomograph to use in place of the default one.
    """
    shape, material = design.interconnect.build(), design.interconnect.material
    site, module, years = design.site, design.module, design.economics.years
    swing = float(cell_temperature(site.daily_swing, site.irradiance, noct=module.noct))
    displacement = thermal_displacement(
        swing, cell_pitch=module.cell_pitch, span=shape.span, expansion=design.expansion
    )
    with quietly():
        strain, note = _strain(design, shape, displacement, solver, table)
    yearly = float(material.strain_life.damage(strain.strain_range, CYCLES_PER_YEAR))

    def broken(ages: Array) -> Array:
        return material.distribution.probability(yearly * ages)

    options = redundancy_options(broken, design.array, design.economics)
    best = cheapest(options)
    doubts = [*strain.warnings, *material.warnings]
    if note and table is not None:
        doubts.append(f"the table that was given is not used: {note}")
    if strain.strain_range > material.strain_life.strain_range(_FEWEST_CYCLES):
        doubts.append(f"the median life is under {_FEWEST_CYCLES} cycles, off the fatigue curve")
    if best.power_loss > 0.2:
        doubts.append(
            f"even the cheapest redundancy loses {best.power_loss:.0%} of the power; "
            "lower the strain, or offer more redundancy"
        )
    return Assessment(
        design=design,
        solver=strain.solver,
        solver_note=note,
        swing=swing,
        displacement=float(displacement),
        strain_range=float(strain.strain_range),
        damage=yearly * years,
        failure_probability=float(material.distribution.probability(yearly * years)),
        redundancy=best.redundancy,
        power_loss=best.power_loss,
        energy_cost=best.energy_cost,
        options=options,
        strain=strain,
        warnings=announce(doubts),
    )


def _strain(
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
