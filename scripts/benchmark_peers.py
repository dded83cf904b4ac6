"""OpenSeesPy and CalculiX, each set up for speed at the accuracy that the benchmark asks for."""

import os
import subprocess
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from geometries import Shape

MODULUS, POISSON = 117_200.0, 0.34


def nodes(shape: Shape, arc_turn: float, line_pieces: int = 1) -> list[list[float]]:
    """x, y and the heading along one centreline, in chords that turn at most `arc_turn`."""
    stations = [0.0]
    for index, (length, turn) in enumerate(zip(shape.lengths, shape.turns, strict=True)):
        if length > 1e-9 * shape.span:
            count = int(np.ceil(abs(turn) / arc_turn)) if turn else line_pieces
            stations += list(index + np.arange(1, count + 1) / count)
    points, headings, _ = shape.at(stations)
    return np.column_stack([points.real, points.imag, headings]).tolist()


@cache
def _opensees() -> Any:
    import openseespy.opensees as ops

    ops.logFile(os.devnull, "-noEcho")
    return ops


def _model(points: list[list[float]], transformation: str) -> Any:
    ops = _opensees()
    ops.wipe()
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    for tag, (x, y, _) in enumerate(points):
        ops.node(tag, x, y)
    ops.fix(0, 1, 1, 1)
    ops.fix(len(points) - 1, 0, 1, 1)
    ops.geomTransf(transformation, 1)
    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)
    ops.load(len(points) - 1, 1.0, 0.0, 0.0)
    ops.constraints("Plain")
    ops.numberer("Plain")
    return ops


def opensees_beam(points: list[list[float]], thickness: float) -> float:
    """The nominal strain for a pull of 1 mm, by exact Timoshenko elements and one linear step."""
    ops, last = _model(points, "Linear"), len(points) - 1
    section = MODULUS, MODULUS / (2 + 2 * POISSON), thickness, thickness**3 / 12, thickness * 5 / 6
    for tag in range(last):
        ops.element("ElasticTimoshenkoBeam", tag, tag, tag + 1, *section, 1)
    ops.system("BandSPD")
    ops.algorithm("Linear")
    ops.integrator("LoadControl", 1.0)
    ops.analysis("Static")
    ops.analyze(1)
    # One element's forces give all the others' by statics, which is quicker than asking for them.
    fx, fy, moment = ops.eleForce(0)[:3]
    x, y, heading = (np.array(points) - [*points[0][:2], 0]).T
    tension = np.abs(fx * np.cos(heading) + fy * np.sin(heading))
    stress = (tension + 6 / thickness * np.abs(moment - x * fy + y * fx)).max() / thickness
    return stress / MODULUS / ops.nodeDisp(last, 1)


def opensees_cycle(
    points: list[list[float]],
    thickness: float,
    displacement: float,
    constants: dict[str, float],
    sections: int,
    fibres: int,
    steps: int,
) -> float:
    """The strain range in one reversal after first loading, by force-based fibre elements."""
    ops, last = _model(points, "Corotational"), len(points) - 1
    ops.uniaxialMaterial(
        "Hardening", 1, MODULUS, constants["yield_strength"], 0.0, constants["hardening"]
    )
    ops.section("Fiber", 1)
    for level, weight in zip(*np.polynomial.legendre.leggauss(fibres), strict=True):
        ops.fiber(level * thickness / 2, 0.0, weight * thickness / 2, 1)
    ops.beamIntegration("Lobatto", 1, 1, sections)
    for tag in range(last):
        ops.element("forceBeamColumn", tag, tag, tag + 1, 1, 1)
    ops.system("BandGeneral")
    ops.algorithm("Newton")
    ops.test("NormDispIncr", 1e-4 * displacement, 20)
    faces = []
    for index, travel in enumerate((displacement / 2, -displacement, displacement)):
        count = steps if index else max(steps // 2, 1)
        ops.integrator("DisplacementControl", last, 1, travel / count)
        if not index:
            ops.analysis("Static")
        if ops.analyze(count):
            return np.nan
        if index:
            ends = [
                ops.sectionDeformation(tag, end) for tag in range(last) for end in (1, sections)
            ]
            faces.append(np.array(ends) @ [[1, 1], [thickness / 2, -thickness / 2]])
    return float(np.abs(faces[1] - faces[0]).max())


def calculix(deck: Path) -> float:
    """The end force, from a deck that `export` wrote."""
    subprocess.run(["ccx", deck.stem], cwd=deck.parent, check=True, stdout=subprocess.DEVNULL)
    return float(deck.with_suffix(".dat").read_text().split()[-3])
