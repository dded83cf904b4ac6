"""Plots and pages. A plot function draws on the `Axes` that it is given, or on a new figure."""

from typing import TYPE_CHECKING

from geometries.lazy import lazy_names

if TYPE_CHECKING:
    from pvfatigue.report.array_plots import (
        plot_array_loss,
        plot_cost,
        plot_power,
        plot_replacement,
    )
    from pvfatigue.report.fatigue_plots import (
        plot_allowable_strain,
        plot_allowed_failures,
        plot_fatigue_curves,
        plot_site_cycles,
    )
    from pvfatigue.report.life_report import write_report
    from pvfatigue.report.strain_plot import plot_loop, plot_strain

__all__ = [
    "plot_allowable_strain",
    "plot_allowed_failures",
    "plot_array_loss",
    "plot_cost",
    "plot_fatigue_curves",
    "plot_loop",
    "plot_power",
    "plot_replacement",
    "plot_site_cycles",
    "plot_strain",
    "write_report",
]

__getattr__ = lazy_names(
    __name__,
    {
        "array_plots": ("plot_array_loss", "plot_cost", "plot_power", "plot_replacement"),
        "fatigue_plots": (
            "plot_allowable_strain",
            "plot_allowed_failures",
            "plot_fatigue_curves",
            "plot_site_cycles",
        ),
        "life_report": ("write_report",),
        "strain_plot": ("plot_loop", "plot_strain"),
    },
)
