from pathlib import Path

import numpy as np

import geometries

ROOT = Path(__file__).resolve().parents[1]
EXAMPLES = ROOT / "examples"
LAYERS = ["geometries", "fem", "nomographs", "pvfatigue"]
PUBLIC = [*LAYERS, *(f"pvfatigue.{name}" for name in ("fatigue", "degradation", "cost", "report"))]

T = {"thickness": 0.051, "height": 1.016, "drop": 0.254, "span": 1.905}
FOUR = {
    "T": T,
    "G": T,
    "Z": {"thickness": 0.051, "height": 0.305, "span": 1.905},
    "SC": {"thickness": 0.051, "height": 0.5, "span": 1.905},
}


def flags(**values):
    return [word for key, value in values.items() for word in (f"--{key.replace('_', '-')}", value)]


def standard(name, **changes):
    return getattr(geometries, f"{name.lower()}_shape")(**FOUR[name] | changes)


def traced(shape, count, noise=0.0):
    """Rows of x and y along a shape's centreline."""
    points = shape.at(shape.station_at(np.linspace(0, shape.length, count)))[0]
    scatter = np.random.default_rng(1).normal(0, noise, (count, 2))
    return np.column_stack([points.real, points.imag]) + scatter
