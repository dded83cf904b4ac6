"""What an interconnect's strain means for a module: failures, lost power and cost."""

from typing import TYPE_CHECKING

from geometries.errors import AccuracyWarning, InputError
from nomographs.lazy import lazy_names

if TYPE_CHECKING:
    from pvfatigue.design.assessment import Assessment, assess
    from pvfatigue.design.inputs import Design, Interconnect, Module, Site
    from pvfatigue.files.design_file import load_design

__version__ = "0.1.0"

__all__ = [
    "AccuracyWarning",
    "Assessment",
    "Design",
    "InputError",
    "Interconnect",
    "Module",
    "Site",
    "assess",
    "load_design",
]

__getattr__ = lazy_names(
    __name__,
    {
        "design.assessment": ("Assessment", "assess"),
        "design.inputs": ("Design", "Interconnect", "Module", "Site"),
        "files.design_file": ("load_design",),
        **dict.fromkeys(("cost", "degradation", "fatigue"), ()),
    },
)
