"""`pvfatigue strain`."""

from typing import Annotated

import typer

from pvfatigue.cli.options import Json, fraction, length
from pvfatigue.cli.printing import facts, finish, pick


def strain(
    shape: Annotated[str, typer.Argument(metavar="SHAPE", help="T, G, Z or SC.")],
    thickness: Annotated[float, length("Of the ribbon.")],
    displacement: Annotated[float, length("Range of the change in span.")],
    height: Annotated[float | None, length("From the lower attachment to the top.")] = None,
    drop: Annotated[float | None, length("From the top to the higher attachment.")] = None,
    span: Annotated[float | None, length("Between the attachments.")] = None,
    width: Annotated[float | None, length("Of the ribbon; 1 mm by default.")] = None,
    bend_radius: Annotated[float | None, length("The thickness by default.")] = None,
    crest_position: Annotated[float | None, fraction("Along the span; 0.5 by default.")] = None,
    foot_position: Annotated[float | None, fraction("Of a T; 0.75 by default.")] = None,
    step_length: Annotated[float | None, length("Of a Z; two bend radii by default.")] = None,
    solder_overflow: Annotated[float | None, length("Held rigid at each end.")] = None,
    solver: Annotated[str, typer.Option(help="table or beam.")] = "beam",
    as_json: Json = False,
) -> None:
    """Strain range of one interconnect.

    Lengths are in mm unless they carry a unit, as in 2mil or "51 um".

    \b
    Example:
      pvfatigue strain T --thickness 0.051 --height 1.016 --drop 0.254 --span 1.905 --displacement 0.046
    """  # noqa: E501
    from geometries.families import build
    from nomographs.solvers import solve

    built = build(
        shape,
        thickness=thickness,
        height=height,
        drop=drop,
        span=span,
        width=width,
        bend_radius=bend_radius,
        crest_position=crest_position,
        foot_position=foot_position,
        step_length=step_length,
        solder_overflow=solder_overflow,
    )
    result = solve(built, displacement, solver)
    keys = ("solver", "displacement", "shape_factor", "drop_factor", "strain_range")
    payload = pick(result, *keys, "peak_strain_range", "location", "forces")
    rows = [
        ("Strain range", f"{result.strain_range:.4g} nominal, for fatigue"),
        ("Peak strain range", f"{result.peak_strain_range:.4g} local"),
        ("Hot spot", f"x = {result.location.x:.4g} mm, y = {result.location.y:.4g} mm"),
        ("Shape factor F", f"{result.shape_factor:.4g}"),
        ("Drop factor f", f"{result.drop_factor:.4g}"),
    ]
    if forces := payload.get("forces"):
        rows.append(
            ("End force", f"{forces.horizontal:.4g} N at a width of {built.section.width:g} mm")
        )
    finish(payload, result.warnings, as_json, facts([*rows, ("Solver", result.solver)]))
