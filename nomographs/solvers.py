"""Any solver by its name."""

from typing import Any

from numpy.typing import ArrayLike

from fem.beam import solve_beam
from fem.result import StrainResult
from geometries.errors import InputError, choose
from geometries.shape import Shape
from nomographs.family import STANDARD
from nomographs.fit import default_table
from nomographs.table import Nomograph

SOLVERS = ("table", "beam")


def solve(
    shape: Shape,
    displacement: ArrayLike,
    solver: str,
    *,
    table: Nomograph | None = None,
    **options: Any,
) -> StrainResult:
    """Look the shape up in `table` or a default one, or pass `options` to a direct solver."""
    solver = choose("solver", solver, SOLVERS)
    if solver == "table":
        if table is None and shape.name not in STANDARD:
            raise InputError("the fitted tables are for T, G, Z and SC; use the beam solver")
        return (table or default_table(shape.name)).solve(shape, displacement)
    if table is not None:
        raise InputError(f"the {solver} solver takes no table; leave out one or the other")
    return solve_beam(shape, displacement, **options)
