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
    from pvfatigue.report.fit_plots import (
        plot_aging_fit,
        plot_fatigue_fit,
        plot_iv_fit,
        plot_power_fit,
        plot_test_plans,
    )
    from pvfatigue.report.life_report import write_report
    from pvfatigue.report.optimum_plot import plot_optimum
    from pvfatigue.report.strain_plot import plot_loop, plot_strain

__all__ = [
    "plot_aging_fit",
    "plot_allowable_strain",
    "plot_allowed_failures",
    "plot_array_loss",
    "plot_cost",
    "plot_fatigue_curves",
    "plot_fatigue_fit",
    "plot_iv_fit",
    "plot_loop",
    "plot_optimum",
    "plot_power",
    "plot_power_fit",
    "plot_replacement",
    "plot_site_cycles",
    "plot_strain",
    "plot_test_plans",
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
        "fit_plots": (
            "plot_aging_fit",
            "plot_fatigue_fit",
            "plot_iv_fit",
            "plot_power_fit",
            "plot_test_plans",
        ),
        "life_report": ("write_report",),
        "optimum_plot": ("plot_optimum",),
        "strain_plot": ("plot_loop", "plot_strain"),
    },
)
