"""One computed number beside its published value."""

from dataclasses import dataclass
from typing import Any

VERIFIED, REPRODUCED, CALIBRATED = "verified", "reproduced", "calibrated"


@dataclass(frozen=True)
class Check:
    """A comparison. A known miss has no tolerance, and a note that says why."""

    source: str
    quantity: str
    published: float
    computed: Any
    tolerance: float | None
    claim: str
    note: str = ""

    @property
    def passed(self) -> bool:
        """False only if a tolerance is missed."""
        return self.tolerance is None or bool(abs(self.computed - self.published) <= self.tolerance)

    @property
    def agreement(self) -> str:
        """What can be claimed."""
        return self.claim if self.tolerance is not None and self.passed else "not reproduced"
