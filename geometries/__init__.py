"""Interconnect shapes: chains of lines and arcs with a section. Lengths are in mm."""

from geometries.chain import Arc, Line, from_segments
from geometries.errors import AccuracyWarning, InputError
from geometries.families import g_shape, sc_shape, t_shape, z_shape
from geometries.shape import Shape

__all__ = [
    "AccuracyWarning",
    "Arc",
    "InputError",
    "Line",
    "Shape",
    "from_segments",
    "g_shape",
    "sc_shape",
    "t_shape",
    "z_shape",
]
