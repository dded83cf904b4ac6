"""The two example interconnects of JPL Publication 81-111, in mm."""

from typing import Any

T_EXAMPLE: dict[str, Any] = {"thickness": 0.051, "height": 1.016, "drop": 0.254, "span": 1.905}
T_DISPLACEMENT = 0.046
Z_EXAMPLE: dict[str, Any] = {"thickness": 0.051, "height": 0.305, "span": 25.4}
Z_DISPLACEMENT = 0.027
