"""Shape and displacement in, strain out. Units are mm, N and MPa."""

from typing import TYPE_CHECKING

from fem.beam import BeamResult, solve_beam
from fem.result import StrainResult
from geometries.lazy import lazy_names

if TYPE_CHECKING:
    from fem.plane import PlaneResult, solve_plane
    from fem.regions import Fillet

__all__ = ["BeamResult", "Fillet", "PlaneResult", "StrainResult", "solve_beam", "solve_plane"]

__getattr__ = lazy_names(
    __name__, {"plane": ("PlaneResult", "solve_plane"), "regions": ("Fillet",)}
)
