"""What any interconnect would make energy cost: its fatigue, metal, resistance and shading.

The design's own prices and efficiency are taken to hold its own interconnects, at their best
redundancy. Another is charged the difference, so the design itself costs what `assess` says.
"""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from scipy.interpolate import PchipInterpolator

from geometries.errors import Array, InputError
from geometries.shape import Shape
from pvfatigue.cost.energy import break_even, energy_fraction
from pvfatigue.cost.redundancy import LEAST_ENERGY, remaining_power
from pvfatigue.design.assessment import Assessment
from pvfatigue.design.inputs import Design
from pvfatigue.design.tolerances import scaled_damage, strain_per_kelvin

# Han and Park's silicon cell has its best power at 0.52 V.
_CELL_VOLTAGE = 0.5


@dataclass(frozen=True, eq=False)
class Burden:
    """Of one interconnect at each gap: `metal` in kg/m², and two fractions of the power lost."""

    metal: Array
    resistive: Array
    shading: Array


class Charges:
    """Prices for arrays of shapes, beside one assessed design."""

    def __init__(self, start: Assessment) -> None:
        self.start, self.design = start, start.design
        design, metal, given = (
            start.design,
            start.design.interconnect.material,
            start.design.electrical,
        )
        if metal.resistivity is None or metal.density is None:
            raise InputError(f"optimize needs the resistivity and the density of {metal.name}")
        self.resistivity, self.density = metal.resistivity / 1000, metal.density / 1e6
        own, pitch = design.interconnect.build(), design.module.cell_pitch
        assert isinstance(own, Shape)
        self.run = pitch - float(own.span) if given.length_on_cell is None else given.length_on_cell
        self.voltage, self.warnings = given.cell_voltage or _CELL_VOLTAGE, []
        self.own = self.burden(own)
        if self.loss(self.own, start.redundancy) > 0.5:
            raise InputError(
                "the design's interconnects would lose over half its power; check their width"
            )
        self.price = given.metal_price if given.metal_price is not None else self._implied_price()
        assumed = [f"a cell_voltage of {self.voltage:g} V"] * (given.cell_voltage is None)
        assumed += [f"a metal_price of {self.price:.3g} $/kg, from interconnect_cost"] * (
            given.metal_price is None
        )
        assumed += ["a width of 1 mm"] * (
            design.interconnect.width is None and own.section.kind == "ribbon"
        )
        if assumed:
            self.warnings.append(f"the charges assume {'; '.join(assumed)}; give your own")

        strains = np.geomspace(1e-9, 1, 360)
        damage = scaled_damage(metal.strain_life, start.cycles.swings, start.cycles.counts, strains)
        wear, prices = start._wear, design.economics

        def power(count: int, ages: Array) -> Array:
            broken = metal.distribution.probability(np.multiply.outer(damage, ages))
            return remaining_power(design.array, broken, count) * wear.other_power(ages)

        self.energy = {
            count: PchipInterpolator(
                np.log(strains),
                energy_fraction(partial(power, count), prices.years, prices.discount_rate),
            )
            for count in prices.interconnect_cost
        }

    def _implied_price(self) -> float:
        """What one more interconnect costs at the least, for its mass."""
        counts, prices = np.array(sorted(self.design.economics.interconnect_cost.items())).T
        steps = np.diff(prices) / np.diff(counts) if len(counts) > 1 else prices / counts
        return float(max(steps.min(), 0) / self.own.metal)

    def resistance(self, shape: Shape) -> Array:
        """Of the free length, Ω."""
        return self.resistivity * shape.length / shape.section.area

    def burden(self, shape: Shape) -> Burden:
        """The interconnect runs on along the front of one cell and the back of the next."""
        design, section = self.design, shape.section
        cell = design.module.cell_pitch**2 / 1e6
        # A day's sun, weighted by its energy, is π/4 of that at noon.
        current = (
            design.economics.efficiency * np.pi / 4 * design.site.irradiance * cell / self.voltage
        )
        # Current gathers evenly along a cell, so a third of each run counts.
        ohms = self.resistance(shape) + self.resistivity * 2 / 3 * self.run / section.area
        across = section.thickness if section.kind == "wire" else section.width
        return Burden(
            metal=self.density * section.area * (shape.length + 2 * self.run) / cell,
            resistive=current * ohms / self.voltage,
            shading=across * self.run / 1e6 / cell,
        )

    @staticmethod
    def loss(burden: Burden, count: int) -> Array:
        """The fraction of power that `count` of them take."""
        left = np.maximum(1 - burden.resistive / count, 1e-3) * np.maximum(
            1 - burden.shading * count, 1e-3
        )
        return 1 - left

    def terms(self, burden: Burden, count: int) -> tuple[Array, Array]:
        """The plant's efficiency, and the price of interconnects in $/m²."""
        prices, own = self.design.economics, self.loss(self.own, self.start.redundancy)
        extra = self.price * count * (burden.metal - self.own.metal)
        efficiency = prices.efficiency * (1 - self.loss(burden, count)) / (1 - own)
        return efficiency, np.maximum(prices.interconnect_cost[count] + extra, 0)

    def strain_per_kelvin(self, shape: Shape) -> Array:
        """By the beam solver."""
        return strain_per_kelvin(self.design, shape)

    def cost(self, strain_per_kelvin: Array | float, burden: Burden, count: int) -> Array:
        """$/kWh."""
        years = self.energy[count](np.log(np.clip(strain_per_kelvin, 1e-9, 1)))
        efficiency, price = self.terms(burden, count)
        return break_even(self.design.economics, np.maximum(years, LEAST_ENERGY), price, efficiency)

    def repriced(self, design: Design, count: int) -> Design:
        """The design with one redundancy on offer, and the efficiency and price that follow."""
        shape = design.interconnect.build()
        assert isinstance(shape, Shape)
        efficiency, price = self.terms(self.burden(shape), count)
        changes = {
            "efficiency": float(np.clip(efficiency, 0.001, 0.999)),
            "interconnect_cost": {count: float(price)},
        }
        return replace(design, economics=replace(design.economics, **changes))  # type: ignore[arg-type]
