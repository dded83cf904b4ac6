"""Point designs, the tables fitted to them, and their charts."""

from typing import TYPE_CHECKING

from nomographs.fit import generate
from nomographs.lazy import lazy_names
from nomographs.storage import load
from nomographs.table import Nomograph

if TYPE_CHECKING:
    from nomographs.charts import chart, worksheet

__all__ = ["Nomograph", "chart", "generate", "load", "worksheet"]

__getattr__ = lazy_names(__name__, {"charts": ("chart", "worksheet")})
