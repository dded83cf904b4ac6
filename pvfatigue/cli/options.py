"""Flags that several commands share."""

from typing import Annotated, Any

import typer

from geometries.errors import InputError
from pvfatigue.files.units import quantity


def measure(unit: str, metavar: str, text: str) -> Any:
    """A flag whose number is in `unit`, unless it carries its own."""

    def parse(value: str | float) -> float:
        try:
            return quantity(str(value), unit)
        except InputError as error:
            raise typer.BadParameter(f"{error}.") from None

    return typer.Option(parser=parse, metavar=metavar, help=text)


def length(text: str) -> Any:
    """A flag in mm."""
    return measure("mm", "LENGTH", text)


def fraction(text: str) -> Any:
    """A flag that takes 0.1 or 10%."""
    return measure("", "FRACTION", text)


Json = Annotated[bool, typer.Option("--json", help="Print one JSON object, unrounded.")]
