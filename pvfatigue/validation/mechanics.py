"""The solvers against closed forms."""

from collections.abc import Iterator
from math import pi

from fem.beam import solve_beam
from geometries.chain import Arc, from_segments
from geometries.families import t_shape, z_shape
from pvfatigue.validation.check import VERIFIED, Check


def checks() -> Iterator[Check]:
    """Shape factors in the limit of a thin ribbon."""
    shallow = {"thickness": 1e-6, "height": 0.01, "span": 100.0}
    limits = (
        (
            "F of a semicircle",
            (2 / pi) / (pi / 2 - 4 / pi),
            from_segments([Arc(1, -180)], thickness=1e-4, heading=90),
        ),
        ("F of a shallow sharp Z", 4.0, z_shape(**shallow)),  # type: ignore[arg-type]
        (
            "f·F of a shallow symmetric tent",
            3.0,
            t_shape(**shallow, drop=0.01, foot_position=1),  # type: ignore[arg-type]
        ),
    )
    for quantity, exact, shape in limits:
        result = solve_beam(shape, 1e-9)
        computed = result.shape_factor * result.drop_factor
        yield Check("Closed forms", quantity, exact, computed, 0.001 * exact, VERIFIED)
