"""Shape and displacement in, strain out. Units are mm, N and MPa."""

from typing import TYPE_CHECKING

from fem.beam import BeamResult, solve_beam
from fem.result import StrainResult
from geometries.lazy import lazy_names

if TYPE_CHECKING:
    from fem.cyclic import CyclicResult, solve_cyclic
    from fem.cycling import UnstableError
    from fem.plane import PlaneResult, solve_plane
    from fem.regions import Fillet

__all__ = [
    "BeamResult",
    "CyclicResult",
    "Fillet",
    "PlaneResult",
    "StrainResult",
    "UnstableError",
    "solve_beam",
    "solve_cyclic",
    "solve_plane",
]

__getattr__ = lazy_names(
    __name__,
    {
        "cyclic": ("CyclicResult", "solve_cyclic"),
        "cycling": ("UnstableError",),
        "plane": ("PlaneResult", "solve_plane"),
        "regions": ("Fillet",),
    },
)
