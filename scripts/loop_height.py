"""How tall must the example's T loop be for few interconnects to fail in 20 years?"""

import numpy as np

import fem
import geometries
from pvfatigue import fatigue

heights = np.linspace(0.8, 2.0, 7)
shapes = geometries.t_shape(thickness=0.051, height=heights, drop=heights - 0.762, span=1.905)
strains = fem.solve_beam(shapes, displacement=0.0455).strain_range
failed = fatigue.failure_probability(strains, cycles=20 * 365)

print("height, mm  strain range  failed")
for row in zip(heights, strains, failed, strict=True):
    print("{:10.2f}  {:12.5f}  {:6.1%}".format(*row))
