"""All the comparisons."""

from geometries.errors import quietly
from pvfatigue.validation import lab, mechanics, mon_1982, ross
from pvfatigue.validation.check import Check


def all_checks() -> list[Check]:
    """Recompute every published number that the toolkit claims, or admits it misses."""
    with quietly():
        return [check for source in (mechanics, mon_1982, ross, lab) for check in source.checks()]
