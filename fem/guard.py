"""Cheap measures of when linear beam theory misleads."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from geometries.errors import Array
from geometries.shape import Shape

# Free length over thickness. Above it, beam and plane elements agree within 5 % (docs/solvers.md).
_SLENDER = 25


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
