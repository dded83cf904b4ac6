"""Shape and displacement in, strain out. Units are mm, N and MPa."""

from fem.beam import BeamResult, solve_beam
from fem.result import StrainResult

__all__ = ["BeamResult", "StrainResult", "solve_beam"]
