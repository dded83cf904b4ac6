"""Cheap measures of when linear theory misleads."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from geometries.errors import Array
from geometries.shape import Shape

# Free length over thickness. Above it, beam and plane elements agree within 5 % (docs/solvers.md).
_SLENDER = 25
# Of `load_ratio`. scripts/guard_sweep.py finds no slender design 10 % off below 0.3.
_LINEAR = 0.25


@dataclass(frozen=True, eq=False)
class Flag:
    """A warning, and the designs to which it applies."""

    raised: Array
    message: str


def messages(flags: Iterable[Flag]) -> list[str]:
    """The warnings that apply to any design."""
    return [
        flag.message + (f" ({raised.sum():,} of {raised.size:,} designs)" * (raised.size > 1))
        for flag in flags
        if (raised := np.asarray(flag.raised)).any()
    ]


def stout(shape: Shape) -> Flag:
    """Too thick for its length to be a beam."""
    remedy = "check it with the plane solver" + " as a ribbon" * (shape.section.kind == "wire")
    return Flag(
        shape.length < _SLENDER * shape.thickness,
        f"the free length is under {_SLENDER} thicknesses, where beam theory can be 5 to 30 % low; "
        + remedy,
    )


def load_ratio(force: Array, length: Array, bending_stiffness: Array) -> Array:
    """Half a force range over the buckling load of a straight clamped bar of the same length.

    It measures the moments that the force gains as the shape deflects. By the work that the force
    does, it also goes as the second-order shortening over δ, and it costs nothing to compute.
    """
    return force * length**2 / (8 * np.pi**2 * bending_stiffness)


def large_displacement(ratio: Array) -> Flag:
    """Too much load for linear theory."""
    return Flag(
        ratio > _LINEAR,
        "large displacement matters, so the linear strain may be over 10 % off; "
        "use the cyclic solver (--solver cyclic)",
    )


def wrinkling(ratio: Array) -> Flag:
    """A flat part's `load_ratio` out of its plane, which no solver here can follow."""
    return Flag(
        ratio > _LINEAR,
        "the flat part may buckle out of its plane when it is compressed, which is not modelled",
    )
