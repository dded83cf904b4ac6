from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
EXAMPLES = ROOT / "examples"

T = {"thickness": 0.051, "height": 1.016, "drop": 0.254, "span": 1.905}
FOUR = {
    "T": T,
    "G": T,
    "Z": {"thickness": 0.051, "height": 0.305, "span": 1.905},
    "SC": {"thickness": 0.051, "height": 0.5, "span": 1.905},
}


def flags(**values):
    return [word for key, value in values.items() for word in (f"--{key.replace('_', '-')}", value)]
