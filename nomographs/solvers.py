"""Any solver by its name."""

from collections.abc import Mapping
from typing import Any

from numpy.typing import ArrayLike

import fem
from fem.result import StrainResult
from geometries.errors import InputError, choose
from geometries.outline import Body, Outline
from nomographs.family import STANDARD
from nomographs.table import Nomograph

SOLVERS = ("table", "beam", "plane", "cyclic")
_OWN_OPTIONS = {
    "plane": ("plane", "fillet", "mesher", "refinement"),
    "cyclic": ("mean_displacement", "yield_strength", "hardening", "recovery"),
}
OPTIONS = ("modulus", "poisson", *(name for names in _OWN_OPTIONS.values() for name in names))


def default_solver(shape: Body, options: Mapping[str, Any]) -> str:
    """The beam solver, unless the shape or an option needs another."""
    if isinstance(shape, Outline):
        return "plane"
    asked = {name for name, value in options.items() if value is not None}
    return next((owner for owner, names in _OWN_OPTIONS.items() if asked & set(names)), "beam")


def check_options(solver: str, options: Mapping[str, Any]) -> dict[str, Any]:
    """Those that are given, if none belongs to another solver."""
    given = {name: value for name, value in options.items() if value is not None}
    for name in given:
        choose("option", name, (*OPTIONS, "table"))
    for owner, names in _OWN_OPTIONS.items():
        if owner != solver and (foreign := [name for name in names if name in given]):
            raise InputError(f"{foreign[0]} is for the {owner} solver, not the {solver} solver")
    return given


def solve(
    shape: Body,
    displacement: ArrayLike,
    solver: str,
    *,
    table: Nomograph | None = None,
    **options: Any,
) -> StrainResult:
    """Look the shape up in `table` or a default one, or pass `options` to a direct solver."""
    solver = choose("solver", solver, SOLVERS)
    options = check_options(solver, options)
    if solver == "table":
        from nomographs.fit import default_table

        if table is None and shape.name not in STANDARD:
            raise InputError("the fitted tables are for T, G, Z and SC; use the beam solver")
        return (table or default_table(shape.name)).solve(shape, displacement)
    if table is not None:
        raise InputError(f"the {solver} solver takes no table; leave out one or the other")
    return getattr(fem, f"solve_{solver}")(shape, displacement, **options)
