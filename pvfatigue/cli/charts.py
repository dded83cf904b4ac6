"""`pvfatigue nomographs`."""

from pathlib import Path
from typing import Annotated

import typer

from pvfatigue.cli.options import Json
from pvfatigue.cli.printing import finish, note, table


def nomographs(
    out: Annotated[Path, typer.Option(metavar="DIR", help="The folder to write into.")],
    shapes: Annotated[
        list[str] | None, typer.Argument(metavar="[SHAPE]...", help="T, G, Z, SC; all by default.")
    ] = None,
    grid: Annotated[
        str, typer.Option(help="fine (within 1 %), or report (as few designs as in 1982).")
    ] = "fine",
    as_json: Json = False,
) -> None:
    """Regenerate the nomographs from finite-element point designs.

    \b
    Example:
      pvfatigue nomographs --out out
    """
    from nomographs.family import STANDARD, standard
    from nomographs.fit import generate
    from pvfatigue.report.nomograph_folder import (
        SUMMARY_HEADER,
        summary,
        summary_rows,
        write_folder,
    )

    names = dict.fromkeys(standard(name).name for name in shapes or STANDARD)
    tables = [generate(name, grid=grid) for name in names]
    note("Drawing the charts…")
    write_folder(tables, out)
    finish(
        {"index": out / "index.html", "tables": [summary(fitted) for fitted in tables]},
        [warning for fitted in tables for warning in fitted.warnings],
        as_json,
        table(SUMMARY_HEADER, summary_rows(tables), left=(0, 1)),
        f"Open {out / 'index.html'}",
    )
