"""Units as people type them. Pint does the arithmetic, and is imported only when it must."""

import re
from functools import cache
from typing import Any

from geometries.errors import InputError

# Spellings, in lower case, that pint does not know or takes for something else: its mil is an
# angle, its C a coulomb, its px a 96th of an inch and its Mm a thousand kilometres.
_SPELLINGS = {
    "": ("-", "1", "fraction", "mm/mm", "count", "cycles", "suns"),
    "percent": ("%", "pct"),
    "mm": ("millimeter", "millimeters", "millimetre", "millimetres"),
    "um": ("µm", "μm", "micron", "microns"),
    "thou": ("mil", "mils"),
    "inch": ("in", "inches", '"'),
    "degC": ("c", "°c", "ºc", "℃", "celsius", "degreesc", "degreec", "degreecelsius"),
    "degF": ("f", "°f", "ºf", "℉", "fahrenheit", "degreesf", "degreef"),
    "K": ("kelvin", "°k"),
    "1/K": ("/k", "1/°c", "/°c", "1/c"),
    "ppm/K": ("ppm/°c", "ppm/c"),
    "W/m**2": ("w/m2", "w/m²", "w/m^2", "wm-2", "wm2", "w/sqm"),
    "kW/m**2": ("kw/m2", "kw/m²", "kw/m^2"),
    "mW/cm**2": ("mw/cm2", "mw/cm²", "mw/cm^2"),
    "Wh/m**2": ("wh/m2", "wh/m²", "wh/m^2"),
    "kWh/m**2": ("kwh/m2", "kwh/m²", "kwh/m^2"),
    "MJ/m**2": ("mj/m2", "mj/m²", "mj/m^2"),
    "pixel": ("px", "pixels"),
    "year": ("y", "yr", "yrs", "years"),
    "V": ("volt", "volts"),
    "A": ("amp", "amps", "ampere", "amperes"),
    "uA": ("µa", "μa"),
    "mA/cm**2": ("ma/cm2", "ma/cm²", "ma/cm^2", "macm-2", "macm2"),
    "A/cm**2": ("a/cm2", "a/cm²", "a/cm^2", "acm-2"),
    "A/m**2": ("a/m2", "a/m²", "a/m^2"),
    "ohm": ("ω", "ohms"),
    "mohm": ("mω", "mohms", "milliohm"),
    "ohm*cm**2": ("ωcm²", "ωcm2", "ohmcm2", "ohmcm²"),
    "cm**2": ("cm2", "cm²", "cm^2"),
    "hour": ("h", "hr", "hrs", "hours"),
    "minute": ("min", "mins", "minutes"),
    "second": ("s", "sec", "seconds"),
    "day": ("d", "days"),
    "week": ("weeks",),
    "month": ("mo", "months"),
    "microstrain": ("µε", "με", "ue", "µm/m", "μm/m", "um/m"),
    "degree": ("°", "deg", "degrees"),
    **dict.fromkeys(
        (
            "m",
            "cm",
            "nm",
            "MPa",
            "GPa",
            "ksi",
            "psi",
            "mV",
            "mA",
            "W",
            "mW",
            "ppm",
            "ppb",
            "nA",
            "pA",
        ),
        (),
    ),
}
_KNOWN = {word.lower(): unit for unit, words in _SPELLINGS.items() for word in (unit, *words)}
_NUMBER = re.compile(r"\s*([-+−]?(?:\d+[.,]?\d*|[.,]\d+)(?:[eE][-+]?\d+)?)\s*(.*?)\s*", re.DOTALL)
_SHOWN = {"": "a plain number", "delta_degC": "K", "degC": "°C"}


@cache
def _registry() -> Any:
    import pint

    registry: Any = pint.UnitRegistry()
    registry.define("microstrain = 1e-6")
    registry.define("ppb = 1e-9")
    return registry


def known_unit(spelling: str) -> str | None:
    """Pint's name for a common unit in any letter case."""
    return _KNOWN.get(re.sub(r"[ _·]", "", spelling.lower()))


def convert(values: Any, spelling: str, target: str) -> Any:
    """Numbers in the unit that a user spelled, in the unit `target`."""
    known = known_unit(spelling)
    unit = spelling if known is None else known
    if target == "delta_degC":
        unit = {"degC": target, "K": target, "degF": "delta_degF"}.get(unit, unit)
    if unit == target:
        return values
    refusal = f"the unit {spelling!r} cannot be converted to {_SHOWN.get(target, target)}"
    # Pint evaluates arithmetic, so only names, products and small powers reach it.
    if known is None and not re.fullmatch(
        r"(?:[^\W\d]|[/*·. ]|(?<!\d)[\^-]?[123](?![\d*^]))+", unit
    ):
        raise InputError(refusal)
    try:
        return _registry().Quantity(values, unit).to(target).magnitude
    except Exception:  # pint's parser raises errors of many unrelated types
        raise InputError(refusal) from None


def quantity(text: str, target: str) -> float:
    """A number such as "2 mil" in the unit `target`, which a bare number already has."""
    found = _NUMBER.fullmatch(text)
    if not found or (found[2][:1] in tuple("0123456789.,") and known_unit(found[2]) != target):
        raise InputError(f"{text!r} is not a number, or a number and a unit")
    if re.fullmatch(r"[-+−]?[1-9]\d{0,2},\d{3}", found[1]):
        raise InputError(f"the comma in {text!r} is ambiguous; write a decimal point or no comma")
    number = float(found[1].replace(",", ".").replace("−", "-"))
    return float(convert(number, found[2], target)) if found[2] else number
