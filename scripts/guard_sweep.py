"""When does linear theory mislead? python guard_sweep.py [DESIGNS_OF_EACH_FAMILY [PICTURE]]"""

import sys
import warnings

import numpy as np
from matplotlib.figure import Figure

import fem
import geometries
import nomographs

FAMILIES = {  # the tables' ranges of h/g, t/h and k/h
    "T": (geometries.t_shape, (0.02, 1), (0.01, 0.12), 1),
    "G": (geometries.g_shape, (0.02, 1), (0.01, 0.2), 1),
    "Z": (geometries.z_shape, (0.005, 0.5), (0.01, 0.6), 0),
    "SC": (geometries.sc_shape, (0.01, 0.4), (0.01, 0.2), 0),
}
count = int(sys.argv[1]) if len(sys.argv) > 1 else 2000
random = np.random.default_rng(1982)
warnings.simplefilter("ignore", geometries.AccuracyWarning)
figure = Figure(figsize=(11, 4.4), layout="constrained")
axes = figure.subplot_mosaic([["all", "safe"]])

print("family  designs  over 10 % off  of them unwarned  worst unwarned  within 3 % but warned")
for (name, (build, heights, thicknesses, drops)), marker in zip(
    FAMILIES.items(), "os^x", strict=True
):
    height, ratio, strain = (
        np.exp(random.uniform(*np.log(ends), count))
        for ends in (heights, thicknesses, (2e-4, 0.03))
    )
    drop = drops * height * random.random(count)
    sizes = {"thickness": ratio * height, "height": height, "drop": drop, "span": 1}
    shapes = build(**sizes)
    pull = np.minimum(strain / fem.solve_beam(shapes, 1).strain_range, 0.5)
    linear, cyclic = (
        nomographs.sweep({**sizes, "displacement": pull}, shape=name, solver=solver)
        for solver in ("beam", "cyclic")
    )
    truth = cyclic["ratio_to_linear"].fillna(np.inf)  # where it buckles
    error, warned = np.maximum(truth, 1 / truth) - 1, linear["warnings"] != ""
    needless = linear["warnings"].str.contains("cyclic")[error < 0.03].mean()
    print(
        f"{name:6}  {count:7}  {(error > 0.1).sum():13}  {((error > 0.1) & ~warned).sum():16}  "
        f"{error[~warned].max():14.1%}  {needless:21.0%}"
    )

    slender = shapes.length >= 25 * shapes.thickness
    load = fem.solve_beam(shapes, pull).load_ratio
    shown = 100 * error.clip(0.001, 5)
    axes["all"].loglog(load[slender], shown[slender], marker, ms=2, alpha=0.6, label=name)
    x, y = np.meshgrid(np.geomspace(*heights, 60), np.geomspace(*thicknesses, 12))
    grid = build(
        thickness=x * y, height=x, drop=drops * x * np.linspace(0, 1, 5)[:, None, None], span=1
    )
    most = (0.25 / fem.solve_beam(grid, 1).load_ratio).min(axis=(0, 1))
    axes["safe"].loglog(x[0], most, f"{marker}-", markevery=6, ms=4, linewidth=1, label=name)

axes["safe"].set(xlabel="h/g", ylabel="δ/g", title="Below its line a nomograph can be trusted")
axes["safe"].grid(which="both", linewidth=0.3)
axes["safe"].legend()
axes["all"].axvline(0.25, color="k", linewidth=1)
axes["all"].axhline(10, color="k", linewidth=1, linestyle="--")
axes["all"].set(xlim=(0.003, 10), xlabel="load ratio; above 0.25 there is a warning")
axes["all"].set_ylabel("error of the linear strain, %\n(at the top: buckled or off the scale)")
axes["all"].legend(markerscale=3, loc="upper left")
figure.savefig(sys.argv[2] if len(sys.argv) > 2 else "guard.png", dpi=100)
