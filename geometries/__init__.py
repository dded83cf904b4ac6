"""Interconnects: chains of lines and arcs with a section, or flat outlines. Lengths are in mm."""

from geometries.centrelines import from_function, from_points
from geometries.chain import Arc, Line, from_segments
from geometries.errors import AccuracyWarning, InputError
from geometries.families import g_shape, sc_shape, t_shape, z_shape
from geometries.outline import Outline, from_outline
from geometries.shape import Shape

__all__ = [
    "AccuracyWarning",
    "Arc",
    "InputError",
    "Line",
    "Outline",
    "Shape",
    "from_function",
    "from_outline",
    "from_points",
    "from_segments",
    "g_shape",
    "sc_shape",
    "t_shape",
    "z_shape",
]
