"""The solvers against closed forms."""

from collections.abc import Iterator
from math import log, pi

from fem.beam import solve_beam
from fem.plane import solve_plane
from fem.result import MODULUS
from geometries.chain import Arc, Line, from_segments
from geometries.families import t_shape, z_shape
from pvfatigue.validation.check import VERIFIED, Check


def checks() -> Iterator[Check]:
    """Shape factors in the limit of a thin ribbon, and a thick bend."""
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
    yield _curved_bar()


def _curved_bar() -> Check:
    """The crown of a thick hairpin, against Golovin's exact stresses in a curved bar."""
    a, b, leg = 0.5, 1.5, 4.0
    hairpin = from_segments([Line(leg), Arc(1, -180), Line(leg)], thickness=b - a, heading=90)
    result = solve_plane(hairpin, 1e-3, plane="stress")
    # By symmetry the clamp's force is level: about the centre of the bend, a force and a moment.
    force = float(result.forces.horizontal)
    moment = float(result.forces.moment) + force * leg
    ratio = log(b / a)
    bending = 4 * (2 * b**2 * ratio - b**2 + a**2) / ((b**2 - a**2) ** 2 - (2 * a * b * ratio) ** 2)
    pulling = 2 * (b**2 - a**2) / a / ((a**2 + b**2) * ratio - b**2 + a**2)
    exact = (moment * bending + force * pulling) / MODULUS
    quantity = "peak strain in a thick curved bar"
    return Check("Closed forms", quantity, exact, result.peak_strain_range, 0.02 * exact, VERIFIED)
