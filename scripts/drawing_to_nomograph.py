"""From a drawing to its nomograph: python drawing_to_nomograph.py FILE THICKNESS_MM"""

import sys

import fem
import nomographs
import pvfatigue

shape = pvfatigue.load_shape(sys.argv[1], thickness=float(sys.argv[2]))
displacement = shape.span / 100
table = nomographs.generate(shape, name=shape.name)
table.save(f"{shape.name}_table.csv")
nomographs.chart(table).savefig(f"{shape.name}_nomograph.pdf")

plane = fem.solve_plane(shape, displacement)
pvfatigue.report.plot_strain(plane).figure.savefig(f"{shape.name}_strain.png")

print(f"Strain range for a displacement of {displacement:.3g} mm")
print(f"table {table.strain_range(shape, displacement):.5g}")
print(f"beam  {fem.solve_beam(shape, displacement).strain_range:.5g}")
print(f"plane {plane.strain_range:.5g}")
