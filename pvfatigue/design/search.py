"""Search one family's dimensions, within limits, for the cheapest energy."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.optimize import differential_evolution
from scipy.stats import qmc

from geometries.errors import Array
from geometries.families import build_possible
from geometries.shape import Shape
from nomographs.family import Range
from pvfatigue.design.charges import Charges
from pvfatigue.design.inputs import Design

_SURVEY, _POPULATION = 8192, 48
REFUSED = 1e30


def ranges(design: Design) -> dict[str, Range]:
    """The limits. A dimension with none is the design's, or for height and span up to that."""
    part, limits = design.interconnect, design.limits
    shape: Any = part.build()
    usual = {
        name: (size, size)
        for name, size in (("thickness", part.thickness), ("width", float(shape.section.width)))
    }
    tall = max(float(shape.height), part.thickness)
    usual |= {"height": (tall / 10, tall), "span": (float(shape.span) / 10, float(shape.span))}
    usual |= {"rise": (0.0, np.inf)} | (
        {"bend_radius": (part.bend_radius,) * 2} if part.bend_radius else {}
    )
    names = ("thickness", "height", "span", "bend_radius", "width", "rise")
    return usual | {name: given for name in names if (given := getattr(limits, name))}


@dataclass(frozen=True, eq=False)
class Space:
    """A family's designs as points in a unit cube, with an axis for each dimension that is free."""

    family: str
    limits: dict[str, Range]
    others: dict[str, Any]

    @property
    def axes(self) -> list[str]:
        """The free dimensions."""
        lacking = {"T": (), "G": ("bend_radius",), "Z": ("rise",), "SC": ("rise",)}[self.family]
        lacking += ("width",) * (self.others["section"] == "wire")
        return [n for n, (low, high) in self.limits.items() if high > low and n not in lacking]

    def dimensions(self, points: Array) -> tuple[dict[str, Array], Array]:
        """For a column of coordinates each; and which designs keep the limit on rise."""
        shares = dict(zip(self.axes, np.clip(points, 0, 1), strict=True))
        none = np.zeros(points.shape[1])
        least, most = self.limits["rise"]
        limits = dict(self.limits)
        if self.family != "SC":
            low, high = limits["height"]
            limits["height"] = (max(low, least), min(high, most) if self.family == "Z" else high)
        sizes = {
            name: np.where(
                (share := shares.get(name, none)) == 1, high, low * (high / low) ** share
            )
            for name, (low, high) in limits.items()
            if name != "rise" and (name, self.family) != ("bend_radius", "G")
        }
        allowed = (limits["height"][0] <= limits["height"][1]) and (
            self.family != "SC" or least == 0
        )
        if self.family in ("T", "G"):
            rise = least + shares.get("rise", none) * (np.minimum(most, sizes["height"]) - least)
            sizes["drop"] = np.maximum(sizes["height"] - rise, 0)
        return sizes, np.full(len(none), allowed)

    def shapes(self, points: Array) -> tuple[Shape, Array]:
        """Those that can exist within the limits, and which they are."""
        sizes, allowed = self.dimensions(points)
        shape, possible = build_possible(self.family, **sizes, **self.others)
        if self.family == "G" and "bend_radius" in self.limits:
            # A G's radii follow from its other dimensions, and need only be open enough.
            tightest = (np.abs(shape.turns) / shape.lengths).max(axis=0, initial=0)
            allowed[possible] &= tightest * self.limits["bend_radius"][0] <= 1
        return shape[allowed[possible]], possible & allowed

    def costs(self, charges: Charges, counts: list[int], points: Array) -> Array:
        """$/kWh, with a row for each redundancy."""
        shape, kept = self.shapes(points)
        strain, burden = charges.strain_per_kelvin(shape), charges.burden(shape)
        costs = np.full((len(counts), len(kept)), REFUSED)
        costs[:, kept] = [charges.cost(strain, burden, count) for count in counts]
        return costs

    def survey(self) -> Array:
        """Evenly spread points, many of them on the limits, where optima usually lie."""
        if not self.axes:
            return np.empty((0, 1))
        return np.clip(1.3 * qmc.Sobol(len(self.axes), seed=1982).random(_SURVEY).T - 0.15, 0, 1)

    def refined(
        self, charges: Charges, count: int, points: Array, costs: Array
    ) -> tuple[float, Array]:
        """The least cost and its point, by differential evolution from the best of a survey."""
        if not self.axes:
            return float(costs[0]), points[:, 0]
        first = points.T[np.argsort(costs, kind="stable")[: 4 * _POPULATION : 4]]
        first[1:] += np.random.default_rng(0).normal(0, 0.02, first[1:].shape)
        # The margin beyond the cube lets a point land exactly on a limit.
        found = differential_evolution(
            lambda trial: self.costs(charges, [count], trial)[0],
            [(-0.1, 1.1)] * len(self.axes),
            init=first,
            **{"maxiter": 150, "tol": 1e-8, "polish": False, "seed": 1982},
            **{"vectorized": True, "updating": "deferred"},
        )
        return float(found.fun), np.clip(found.x, 0, 1)
