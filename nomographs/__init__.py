"""Point designs, the tables fitted to them, and their charts."""

from typing import TYPE_CHECKING

from geometries.lazy import lazy_names
from nomographs.fit import generate
from nomographs.storage import load
from nomographs.sweeps import sweep
from nomographs.table import Nomograph

if TYPE_CHECKING:
    from nomographs.charts import chart, worksheet

__all__ = ["Nomograph", "chart", "generate", "load", "sweep", "worksheet"]

__getattr__ = lazy_names(__name__, {"charts": ("chart", "worksheet")})
