"""A strain-life curve and its scatter from fatigue tests, by censored maximum likelihood."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import minimize

from geometries.chain import broadcast
from geometries.errors import Array, InputError, announce, choose, require
from pvfatigue.estimates import Estimate, Uncertainty, positive, undetermined
from pvfatigue.fatigue.materials import OFHC_COPPER, Material
from pvfatigue.fatigue.scatter import SCATTERS, LogNormal, Scatter, TwoRegionWeibull, Weibull
from pvfatigue.fatigue.strain_life import StrainLife

# What each curve and each scatter leaves to the fit, which works on the logarithms of their sizes.
_CURVES = {
    "manson": ("elastic", "plastic"),
    "power": ("plastic", "plastic_exponent"),
    "free": ("elastic", "plastic", "elastic_exponent", "plastic_exponent"),
    "scaled": ("factor",),
}
_SHAPES = {
    "weibull": ("shape",),
    "two-region": ("early_shape", "late_shape"),
    "lognormal": ("sigma",),
}


@dataclass(frozen=True, eq=False, kw_only=True)
class FatigueFit:
    """A `material` with the fitted curve and scatter, and their `parameters`.

    `median_lives` are the cycles at the least, the middle and the largest strain range tested.
    """

    material: Material
    curve: str
    scatter: str
    parameters: dict[str, Estimate]
    median_lives: dict[float, Estimate]
    log_likelihood: float
    warnings: tuple[str, ...]
    strain_range: Array = field(repr=False)
    cycles: Array = field(repr=False)
    failed: Array = field(repr=False)


@dataclass(frozen=True, eq=False)
class _Likelihood:
    curve: str
    scatter: str
    levels: Array
    level: Array
    log_cycles: Array
    failed: Array
    counts: Array

    def model(self, logs: Array) -> tuple[StrainLife, Scatter]:
        names = _CURVES[self.curve]
        sizes = np.exp(np.clip(logs, -60, 60)).tolist()
        given = {n: -v if "exponent" in n else v for n, v in zip(names, sizes, strict=False)}
        if self.curve == "scaled":
            copper = OFHC_COPPER.strain_life
            given = {name: given["factor"] * getattr(copper, name) for name in _CURVES["manson"]}
        kinds: dict[str, Callable[..., Scatter]]
        kinds = {"weibull": Weibull, "lognormal": LogNormal, "two-region": TwoRegionWeibull.joined}
        return StrainLife(**{"elastic": 0.0} | given), kinds[self.scatter](*sizes[len(names) :])

    def __call__(self, logs: Array) -> float:
        """Minus the logarithm of the likelihood."""
        try:
            curve, scatter = self.model(logs)
        except InputError:
            return 1e30
        density, survival = scatter.log_chances(
            self.log_cycles - curve.log_life(self.levels)[self.level]
        )
        return min(float(-self.counts @ np.where(self.failed, density, survival)), 1e30)

    def maximum(self) -> tuple[Array, float]:
        strain, life = (v[self.failed] for v in (np.log(self.levels)[self.level], self.log_cycles))
        slope = np.clip(np.polyfit(strain, life, 1)[0], -15, -1) if np.ptp(strain) > 0.02 else -2.5
        middle, exponents = strain.mean(), np.array([0.12, 0.6])
        both = middle - np.log(2) + exponents * life.mean()
        copper = np.log(OFHC_COPPER.strain_life.strain_range(np.exp(life.mean())))
        start = {
            "manson": both,
            "free": np.r_[both, np.log(exponents)],
            "power": [middle - life.mean() / slope, np.log(-1 / slope)],
            "scaled": [middle - copper],
        }[self.curve]
        logs = np.r_[start, np.zeros(len(_SHAPES[self.scatter]))]
        # The two-region density has kinks, so no gradients; a restart frees a collapsed simplex.
        for step in (0.3, 0.1) + (0.1,) * (len(logs) > 4):
            simplex = logs + step * np.eye(len(logs) + 1, len(logs), -1)
            options = {"initial_simplex": simplex, "xatol": 2e-3, "fatol": 1e-4}
            logs = minimize(self, logs, method="Nelder-Mead", options=options).x
        return logs, self(logs)

    def expected(self, logs: Array) -> "_Likelihood":
        """For the same tests with lives at even quantiles of the model, stopped where they were."""
        (curve, scatter), count = self.model(logs), max(2000 // len(self.levels), 20)
        level = np.repeat(np.arange(len(self.levels)), count)
        quantiles = np.log(scatter.damage((np.arange(count) + 0.5) / count))
        lives = np.add.outer(curve.log_life(self.levels), quantiles).ravel()
        stops = np.full(len(self.levels), -np.inf)
        np.maximum.at(stops, self.level, self.log_cycles)
        stops[np.bincount(self.level, ~self.failed) == 0] = np.inf
        return replace(
            self,
            level=level,
            log_cycles=np.minimum(lives, stops[level]),
            failed=lives < stops[level],
            counts=np.bincount(self.level, self.counts)[level] / count,
        )

    def uncertainty(self, logs: Array) -> Uncertainty:
        """From the curvature of the likelihood over about a standard error, in its own axes."""
        # A sample's own two-region likelihood is too bumpy to have a curvature.
        smooth = self.expected(logs) if self.scatter == "two-region" else self
        count, best, failures = len(logs), smooth(logs), self.counts @ self.failed
        axes = 0.01 * np.eye(count)

        def rise(step: Array) -> float:
            return min(smooth(logs + step) + smooth(logs - step) - 2 * best, 1e4)

        for _ in range(7):
            curvature = np.array(
                [[rise((a + b) / 2) - rise((a - b) / 2) for a in axes] for b in axes]
            )
            sizes, turns = np.linalg.eigh(curvature)
            axes = (turns / np.sqrt(np.clip(sizes, 0.1, 10))).T @ axes
        freedom = failures - count
        covariance = axes.T @ axes * failures / max(freedom, 1)
        return Uncertainty(covariance, np.empty((0, count)), np.ones(count), freedom)


def fit_fatigue(
    strain_range: ArrayLike,
    cycles: ArrayLike,
    failed: ArrayLike = True,
    *,
    counts: ArrayLike = 1,
    scatter: str = "weibull",
    curve: str | None = None,
    name: str = "fitted",
) -> FatigueFit:
    """Fit specimens that failed, or survived, at so many cycles of a strain range.

    Parameters
    ----------
    counts
        How many specimens each row stands for.
    scatter
        "weibull", "two-region" (two Weibulls that meet at a fifth failed) or "lognormal".
    curve
        "manson" fits two coefficients with Manson's slopes; "power", one power law; "free", both
        terms and both slopes. By default, the best of those by the Bayesian information criterion.
        With failures at only one strain, copper's curve is "scaled" to meet them.
    name
        Of the material, whose modulus and expansion are copper's.
    """
    strain, life, broke, number = (
        values.ravel()
        for values in broadcast(
            require("strain_range", strain_range, at_least=1e-6, at_most=0.25, why="(a fraction)"),
            require("cycles", cycles, at_least=0.25, at_most=1e12),
            require("failed", failed, at_least=0, at_most=1) > 0,
            require("counts", counts, above=0, at_most=1e9),
        )
    )
    scatter = choose("scatter", scatter, SCATTERS)
    if (failures := number @ broke) < 3 or np.ptp(life[broke]) == 0:
        raise InputError(
            f"{failures:g} failures cannot be fitted; it takes three, with unequal lives"
        )
    levels, level = np.unique(strain, return_inverse=True)
    distinct = (
        len(np.unique(np.log(strain[broke]) // 0.05)) if np.ptp(np.log(strain[broke])) > 0.1 else 1
    )
    possible = ["scaled"] if distinct == 1 else ["manson", "power", *["free"] * (distinct >= 4)]
    if curve is not None and (curve := choose("curve", curve, _CURVES)) not in (
        *possible,
        "scaled",
    ):
        raise InputError(f"failures at {distinct} strain ranges cannot determine the {curve} curve")
    models = [
        _Likelihood(kind, scatter, levels, level, np.log(life), broke, number)
        for kind in ([curve] if curve else possible)
    ]
    model, logs, misfit = min(
        ((each, *each.maximum()) for each in models),
        key=lambda fit: 2 * fit[2] + len(fit[1]) * np.log(failures),
    )
    spread, (median, distribution) = model.uncertainty(logs), model.model(logs)
    names = (*_CURVES[model.curve], *_SHAPES[scatter])
    parameters = dict(zip(names, map(positive, logs, spread.margins()), strict=True))
    for key in (key for key in names if "exponent" in key):
        size = parameters[key]
        parameters[key] = Estimate(getattr(median, key), -size.high, -size.low, size.determined)

    def median_life(strain: float) -> Estimate:
        here = float(median.log_life(strain))
        try:
            moved = [
                model.model(logs + 1e-5 * row)[0].log_life(strain) for row in np.eye(len(logs))
            ]
        except InputError:  # an exponent is at its bound
            return positive(here, np.inf)
        return positive(here, spread.margin((np.array(moved) - here) / 1e-5))

    doubts = undetermined(parameters)
    if model.curve == "scaled":
        doubts.append("the data cannot determine the curve's slope, so it is copper's")
    if failures < 10:
        doubts.append(f"with {failures:g} failures the intervals are rough")
    tested = (float(strain[broke].min()), float(strain[broke].max()))
    return FatigueFit(
        material=replace(
            OFHC_COPPER, name=name, curve=median, scatter=distribution, tested_strain=tested
        ),
        curve=model.curve,
        scatter=scatter,
        parameters=parameters,
        median_lives={float(s): median_life(s) for s in levels[[0, len(levels) // 2, -1]]},
        log_likelihood=-misfit,
        warnings=announce(doubts),
        strain_range=strain,
        cycles=life,
        failed=broke,
    )
