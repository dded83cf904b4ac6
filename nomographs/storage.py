"""Tables as plain csv, under a few lines that say what they are."""

import codecs
import math
import os
import re
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import numpy as np

from fem.output import replacing
from geometries.centrelines import Stretched
from geometries.errors import Array, InputError, located, require
from geometries.path import pairs
from geometries.shape import Shape
from nomographs.family import RATIO_NAMES, STANDARD, Family, Ratios
from nomographs.fit import beam_factors, point_designs
from nomographs.own import own_family
from nomographs.table import FitError, Nomograph

FORMAT = 1
MAX_BYTES = 400_000_000
_COLUMNS = (*RATIO_NAMES, "shape_factor", "drop_factor", "peak_ratio", "hot_spot_station")
_REMEDY = "write it again with `pvfatigue nomographs`"


def save(table: Nomograph, path: str | os.PathLike[str]) -> None:
    """Write a table that `load` reads."""
    facts = {
        "format": FORMAT,
        "shape": table.name,
        "definition": table.family.definition,
        "solver": table.solver,
        "grid": table.grid,
        "nodes": " x ".join(map(str, table.nominal.shape)),
        "largest_error": table.error.largest,
        "rms_error": table.error.rms,
        "checked_designs": table.error.designs,
    }
    if isinstance(drawn := table.family.build, Stretched):
        numbers = np.column_stack([pairs(drawn.points), drawn.headings]).ravel()
        facts |= {"section": drawn.section, "centreline": " ".join(f"{n:.12g}" for n in numbers)}
    # With no separator or quote in them, these lines survive a spreadsheet.
    lines = [re.sub(r'[,;"\s]', " ", f"# {key} = {value}") for key, value in facts.items()]
    columns = point_designs(table.axes, table.nominal, table.peak)
    rows = np.column_stack([*columns.values(), table.station.ravel()])
    header = "\n".join([*lines, ",".join(_COLUMNS)])
    with replacing(path) as scratch:
        np.savetxt(scratch, rows, "%.10g", ",", header=header, comments="", encoding="utf-8")


def load(path: str | os.PathLike[str], family: Callable[..., Shape] | None = None) -> Nomograph:
    """Read a table that `Nomograph.save` or `pvfatigue nomographs` wrote.

    A table of your own `family` needs that function again to recognise shapes and to be charted.
    """
    with located(path):
        facts, rows = _parse(_text(Path(path)))
        if facts["format"] != str(FORMAT):
            raise InputError(f"format {facts['format']} is not known; upgrade pvfatigue")
        try:
            counts = tuple(int(count) for count in facts["nodes"].split("x"))
            error = FitError(
                float(require("largest_error", float(facts["largest_error"]), at_least=0)),
                float(facts["rms_error"]),
                int(facts["checked_designs"]),
            )
            name, definition, solver, grid = (
                facts[key] for key in ("shape", "definition", "solver", "grid")
            )
        except (KeyError, ValueError) as fault:
            raise InputError(f"a line above the table is damaged ({fault}); {_REMEDY}") from None
        if len(counts) != 3 or min(counts[:2]) < 2 or math.prod(counts) != len(rows):
            raise InputError(f"{len(rows)} rows do not fill a grid of {facts['nodes']}; {_REMEDY}")
        *ratios, level, drop, peak, station = rows.T.reshape(len(_COLUMNS), *counts)
        axes = ratios[0][:, 0, 0], ratios[1][0, :, 0], ratios[2][0, 0, :]
        ordered = all((np.diff(axis) > 0).all() for axis in axes) and axes[2][0] == 0
        if not (ordered and np.array_equal(ratios, np.meshgrid(*axes, indexing="ij"))):
            raise InputError(f"the rows are not in the order of their grid; {_REMEDY}")
        require("a ratio or a factor", np.stack([*ratios[:2], level, drop, peak]), above=0)
        require("hot_spot_station", station, at_least=0)
        kind = _family(name, definition, axes, family or _drawn(facts))
        nominal = level * drop
        table = Nomograph(kind, solver, grid, error, axes, nominal, nominal * peak, station)
        if family is not None:
            _require_own_function(table)
        return table


def _drawn(facts: dict[str, str]) -> Stretched | None:
    if "centreline" not in facts:
        return None
    try:
        x, y, headings = np.array(facts["centreline"].split(), float).reshape(-1, 3).T
        return Stretched(x + 1j * y, headings, facts["section"])
    except (KeyError, ValueError):
        raise InputError(f"the line that holds the centreline is damaged; {_REMEDY}") from None


def _require_own_function(table: Nomograph) -> None:
    """Refuse a function that has been changed since it made the table."""
    ratios = table.family.sample(6, seed=0)
    misses = table.interpolate(table.nominal, *ratios) / beam_factors(table.family, *ratios)[0] - 1
    if np.abs(misses).max() > (2 * table.error.largest + 1e-3 if table.solver == "beam" else 0.35):
        raise InputError("the function does not give this table's strains; generate it again")


def _family(name: str, definition: str, axes: Ratios, build: Callable[..., Shape] | None) -> Family:
    height, thickness, drop = ((float(axis[0]), float(axis[-1])) for axis in axes)
    known = STANDARD.get(name)
    if known is None:
        return own_family(build, name, definition, (height, thickness, drop))
    if known.definition != definition:
        raise InputError(f"it is for a shape that is not known ({name}: {definition}); {_REMEDY}")
    return replace(known, ranges=(height, thickness, drop))


def _text(path: Path) -> str:
    try:
        if path.stat().st_size > MAX_BYTES:
            raise InputError(f"it is over {MAX_BYTES // 10**6} MB, so it is not a saved table")
        data = path.read_bytes()
    except OSError as error:
        raise InputError(f"cannot be read ({error.strerror}); {_REMEDY}") from None
    wide = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    return data.decode("utf-16" if wide else "utf-8-sig", errors="replace")


def _parse(text: str) -> tuple[dict[str, str], Array]:
    lines = [line for raw in text.replace('"', "").splitlines() if (line := raw.strip(" ,;\t"))]
    found = (re.fullmatch(r"#\s*(\w+)\s*=\s*(.*)", line) for line in lines[:50])
    facts = {match[1]: match[2] for match in found if match}
    body = [line for line in lines if not line.startswith("#")]
    if "format" not in facts or len(body) < 2:
        raise InputError(f"it is not a saved nomograph table; {_REMEDY}")
    if facts["format"] != str(FORMAT):
        return facts, np.empty(0)
    separator = next((mark for mark in ";\t" if mark in body[0]), ",")
    if tuple(name.strip().lower() for name in body[0].split(separator)) != _COLUMNS:
        raise InputError(f"its columns must be {', '.join(_COLUMNS)}; {_REMEDY}")
    cells = body[1:] if separator == "," else [line.replace(",", ".") for line in body[1:]]
    try:
        return facts, np.loadtxt(cells, delimiter=separator, ndmin=2, usecols=range(len(_COLUMNS)))
    except ValueError as error:
        raise InputError(f"a row is damaged ({error}); {_REMEDY}") from None
