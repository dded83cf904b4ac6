"""From point designs to a table with a measured error."""

from dataclasses import replace
from functools import cache

import numpy as np

from fem.beam import solve_beam
from geometries.errors import Array, choose, quietly
from nomographs.family import RATIO_NAMES, Family, Ratios, standard
from nomographs.table import FitError, Nomograph

GRIDS = ("fine", "report")
_CHECKS = 20_000


def generate(family: str, *, grid: str = "fine") -> Nomograph:
    """Solve a family's point designs, fit the table, and measure its error.

    Parameters
    ----------
    family
        "T", "G", "Z" or "SC".
    grid
        "fine" is within 1 % of a direct solve. "report" has as many point designs as
        JPL Publication 81-111 used, and an error of several per cent at the curves' breaks.
    """
    import pandas as pd

    table = _beam_table(standard(family), choose("grid", grid, GRIDS))
    columns = point_designs(table.axes, table.nominal, table.peak)
    return replace(table, point_designs=pd.DataFrame(columns))


@cache
def default_table(name: str) -> Nomograph:
    """The fine table of a standard family, computed once in a process."""
    return _beam_table(standard(name), "fine")


def point_designs(axes: Ratios, nominal: Array, peak: Array) -> dict[str, Array]:
    """Columns with a row for each node of a grid."""
    level = np.broadcast_to(nominal[..., :1], nominal.shape)
    columns = dict(zip(RATIO_NAMES, np.meshgrid(*axes, indexing="ij"), strict=True))
    columns |= {"shape_factor": level, "drop_factor": nominal / level, "peak_ratio": peak / nominal}
    return {name: values.ravel() for name, values in columns.items()}


def _beam_factors(family: Family, *ratios: Array) -> tuple[Array, Array, Array]:
    """f·F for the nominal and the peak strain, and the hot spot's station."""
    shape = family.shape(*ratios)
    with quietly():
        result = solve_beam(shape, 1e-3 * shape.span)
    scale = ratios[1] * result.displacement
    return result.strain_range / scale, result.peak_strain_range / scale, result._station


def _beam_table(family: Family, grid: str) -> Nomograph:
    axes = family.axes(family.counts[grid])
    solved = _beam_factors(family, *np.meshgrid(*axes, indexing="ij"))
    table = Nomograph(family, "beam", grid, FitError(0, 0, 0), axes, *solved)
    others = family.sample(_CHECKS, seed=1982)
    return _with_error(table, others, _beam_factors(family, *others)[0])


def _with_error(table: Nomograph, ratios: Ratios, direct: Array) -> Nomograph:
    misses = np.abs(table.interpolate(table.nominal, *ratios) / direct - 1)
    error = FitError(float(misses.max()), float(np.sqrt(np.mean(misses**2))), len(misses))
    return replace(table, error=error)
