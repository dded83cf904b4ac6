"""Plots and pages. A plot function takes and returns matplotlib's `Axes` or `Figure`."""

from typing import TYPE_CHECKING

from geometries.lazy import lazy_names

if TYPE_CHECKING:
    from pvfatigue.report.strain_plot import plot_strain

__all__ = ["plot_strain"]

__getattr__ = lazy_names(__name__, {"strain_plot": ("plot_strain",)})
