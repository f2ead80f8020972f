"""Figures from other programs and from the paper."""

from pathlib import Path
from typing import NamedTuple

# Hilbert bases by run size, from 4ti2 1.6.9 and Normaliz 3.9.4 on the whole cone.
BASES = {
    ("2^4", 1): {2: 8, 4: 24, 6: 16},
    ("2^4", 2): {8: 10, 12: 16},
    ("3^3", 2): {9: 12, 18: 54},
    ("2^5", 3): {16: 12, 24: 16},
    ("2^1 4^2", 2): {16: 90},
    ("2^3 3^1", 2): {12: 44, 24: 792, 36: 552},
    ("2^5", 2): {8: 60, 12: 224, 16: 162, 20: 960, 24: 7680, 28: 8384, 32: 5760, 36: 2912},
    ("2^3 4^1", 2): {8: 24, 16: 160, 24: 672, 32: 6336, 40: 1152, 48: 4032, 56: 1152, 72: 128},
}

# The paper's second and third tables: arrays by run size, type and A3.
PAPER_TABLES = {
    16: {
        ("16", 0): 2, ("16", 0.25): 80, ("16", 0.75): 80,
        ("8+8", 0): 10, ("8+8", 0.5): 240, ("8+8", 1): 1220, ("8+8", 1.5): 240, ("8+8", 2): 60,
    },
    20: {
        ("20", 0.4): 480, ("20", 1.04): 480,
        ("8+12", 0.4): 1632, ("8+12", 0.72): 4800, ("8+12", 1.04): 3360,
    },
}  # fmt: skip


class Known(NamedTuple):
    levels: str
    strength: int
    runs: int
    designs: int
    arrays: str
    best_designs: int
    different_gwlps: int
    best_gwlp: list[str]


def _read(line):
    levels, *numbers, best = line.split(" | ")
    strength, runs, designs, arrays, best_designs, different = map(int, numbers)
    pattern = best.split() if designs else []
    return Known(levels, strength, runs, designs, str(arrays), best_designs, different, pattern)


_LINES = Path(__file__).with_name("reference_slices.txt").read_text().splitlines()
SLICES = [_read(line) for line in _LINES if not line.startswith("#")]
