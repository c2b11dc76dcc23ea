"""The tables of TBDY 2018, as read in an unofficial copy of its text. Later amendments were not checked."""

from typing import Literal, NamedTuple

from femcore.codes.checks import Source
from femcore.codes.rules import Rule

# Tables 2.1 and 2.2
SS_COLUMNS = (0.25, 0.5, 0.75, 1.0, 1.25, 1.5)
FS = {
    "ZA": (0.8,) * 6,
    "ZB": (0.9,) * 6,
    "ZC": (1.3, 1.3, 1.2, 1.2, 1.2, 1.2),
    "ZD": (1.6, 1.4, 1.2, 1.1, 1.0, 1.0),
    "ZE": (2.4, 1.7, 1.3, 1.1, 0.9, 0.8),
}
S1_COLUMNS = (0.1, 0.2, 0.3, 0.4, 0.5, 0.6)
F1 = {
    "ZA": (0.8,) * 6,
    "ZB": (0.8,) * 6,
    "ZC": (1.5, 1.5, 1.5, 1.5, 1.5, 1.4),
    "ZD": (2.4, 2.2, 2.0, 1.9, 1.8, 1.7),
    "ZE": (4.2, 3.3, 2.8, 2.4, 2.2, 2.0),
}

IMPORTANCE = {1: 1.5, 2: 1.2, 3: 1.0}
"""Table 3.1, by BKS."""
USE_CLASSES = {"hospital": 1, "school": 1, "dormitory": 1, "assembly": 2}
"""Table 3.1: the occupancies whose BKS is not 3."""
LEAST_SDS = {1: 0.75, 2: 0.5, 3: 0.33, 4: 0.0}
"""Table 3.2, by DTS."""
HEIGHTS = {
    1: (70, 56, 42, 28, 17.5, 10.5, 7),
    2: (70, 56, 42, 28, 17.5, 10.5, 7),
    3: (91, 70, 56, 42, 28, 17.5, 10.5),
    4: (105, 91, 56, 42, 28, 17.5, 10.5),
}
"""Table 3.3, by DTS: the heights in metres that BYS 1 to 7 exceed."""


class Row(NamedTuple):
    """Of Table 4.1. Walls include bracing."""

    ductility: Literal["high", "mixed", "limited"]
    kind: Literal["frames", "walls", "dual", "hall"]
    R: float
    D: float
    tallest: int
    """The least BYS; a hall has a height limit instead."""
    coupled: bool = False
    instead: str = ""
    """The row that holds if the walls' share is beyond this one's (4.3.4.5 to 4.3.4.7)."""


SYSTEMS = {
    "A11": Row("high", "frames", 8, 3, 3),
    "A12": Row("high", "walls", 7, 2.5, 2, coupled=True),
    "A13": Row("high", "walls", 6, 2.5, 2),
    "A14": Row("high", "dual", 8, 2.5, 2, coupled=True, instead="A12"),
    "A15": Row("high", "dual", 7, 2.5, 2, instead="A13"),
    "A16": Row("high", "hall", 3, 2, 2),
    "A21": Row("mixed", "dual", 6, 2.5, 4, coupled=True, instead="A31"),
    "A22": Row("mixed", "dual", 5, 2.5, 4, instead="A31"),
    "A23": Row("mixed", "dual", 6, 2.5, 6, coupled=True, instead="A31"),
    "A24": Row("mixed", "dual", 5, 2.5, 6, instead="A31"),
    "A31": Row("limited", "frames", 4, 2.5, 7),
    "A32": Row("limited", "walls", 4, 2, 6),
    "A33": Row("limited", "dual", 4, 2, 6, instead="A31"),
    "B11": Row("high", "frames", 7, 2.5, 4),
    "B12": Row("high", "dual", 7, 2.5, 2, coupled=True, instead="A12"),
    "B13": Row("high", "dual", 6, 2.5, 2, instead="A13"),
    "B14": Row("high", "walls", 4, 2, 7),
    "B15": Row("high", "hall", 3, 2, 2),
    "B21": Row("mixed", "dual", 5, 2.5, 5, instead="B31"),
    "B31": Row("limited", "frames", 3, 2, 8),
    "B32": Row("limited", "dual", 3, 2, 7, instead="B31"),
    "B33": Row("limited", "walls", 4, 2, 6),
    "B34": Row("limited", "walls", 3, 2, 7),
    "C11": Row("high", "frames", 8, 3, 3),
    "C12": Row("high", "walls", 8, 2.5, 2),
    "C13": Row("high", "walls", 5, 2, 4),
    "C14": Row("high", "dual", 8, 3, 2, instead="C12"),
    "C15": Row("high", "dual", 6, 2.5, 2, instead="C13"),
    "C16": Row("high", "hall", 4, 2, 2),
    "C21": Row("mixed", "dual", 6, 2.5, 4, instead="C31"),
    "C22": Row("mixed", "dual", 5, 2, 4, instead="C31"),
    "C31": Row("limited", "frames", 4, 2.5, 7),
    "C32": Row("limited", "walls", 3, 2, 8),
    "C33": Row("limited", "dual", 4, 2, 7, instead="C31"),
}
"""Cast in place (A), precast with joints MAB1 or MAB2 (B), and steel (C)."""
WEAKER_JOINTS = {"B11": (5, 6), "B12": (5, 6), "B13": (5, 6), "B21": (4, 6)}
"""R and the least BYS with joints MAB3 or MAB4."""
CONCRETE_WALLS_INSTEAD = {"C14": "A12", "C15": "A13"}
TALLER_IN_DTS_4 = ("A21", "A22", "C21", "C22")
"""These reach BYS 2 there (4.3.1.2)."""
TALL_SYSTEMS = ("A12", "A13", "A14", "A15", "C12", "C14", "C15")
"""13.1.4; in DTS 4 also those above (13.1.5)."""
HALL_HEIGHT = 12.0
BASEMENT = (2.5, 1.5)
"""R/I and D (4.3.2.3)."""

DESIGN_STIFFNESS = {
    "coupling beam": (0.15, 1.0),
    "beam": (0.35, 1.0),
    "column": (0.7, 1.0),
    "wall as a frame": (0.5, 0.5),
    "wall": (0.5, 0.5, 0.25, 1.0),
    "basement wall": (0.8, 0.5, 0.5, 1.0),
    "slab": (0.25, 0.25, 0.25, 1.0),
}
"""Table 4.2. Frames: bending and shear. Shells: axial and shear in their plane, then bending and shear out of it."""
STAGE_II_STIFFNESS = {
    "coupling beam": (0.3, 1.0),
    "beam": (0.7, 1.0),
    "column": (0.9, 1.0),
    "wall as a frame": (0.8, 1.0),
    "wall": (0.75, 1.0, 1.0, 1.0),
    "basement wall": (1.0, 1.0, 1.0, 1.0),
    "slab": (0.5, 0.8, 0.5, 1.0),
}
"""Table 13.1."""

LIVE_SHARES = (
    dict.fromkeys(("housing", "office", "hotel", "hospital", "car park"), 0.3)
    | dict.fromkeys(("school", "dormitory", "assembly", "shop"), 0.6)
    | {"storage": 0.8}
)
"""Table 4.3."""
SNOW_SHARE = 0.3
EQUIVALENT_LOAD_BYS = {(True, True): 4, (True, False): 5, (False, True): 5, (False, False): 6}
"""Table 4.4: the least BYS, by whether the building is regular and whether it is in DTS 1 or 2."""
DRIFT_LIMITS = {"tight": 0.008, "separated": 0.016}
"""Eq. 4.34, by how the infill and cladding meet the frame."""

RULES = {
    "infill_share": Rule(0.15, "Table 3.6", "share of the infill's area in B1", Source.UNCONFIRMED),
    "gamma_E_irregular": Rule(0.9, "4.8.4.1", "γE with A1, B2 or B3"),
    "gamma_E_regular": Rule(0.8, "4.8.4.1", "γE with no irregularity"),
    "gamma_E_otherwise": Rule(0.8, "4.8.4.1", "γE with only A2, A3 or B1, for which the text has none", Source.CHOICE),
    "gamma_E_tall": Rule(1.0, "13.4.3.4", "γE on a tall building's least base shear"),
    "steel_dead_factor": Rule(1.2, "4.4.4.2", "factor on G in Eq. 4.11, for steel by LRFD"),
    "live_reduction": Rule(1.0, "7.3.1.2", "factor of TS 498 on Q in N/(Ac·fck); none is taken", Source.CHOICE),
    "elastic_flexure_limit": Rule(1.0, "13.5.5.2", "on P-M-M where 13.3.1 allows no yielding", Source.CHOICE),
    "concrete_factor": Rule(1.0, "13.5.5", "material factor on expected concrete strength", Source.CHOICE, (1, 2)),
    "steel_factor": Rule(1.0, "13.5.5", "material factor on expected steel strength", Source.CHOICE, (1, 2)),
    "shear_gain": Rule(0.07, "TS 500, 8.1.3", "γ of the concrete's shear strength in compression", Source.UNCONFIRMED),
    "shear_loss": Rule(0.3, "TS 500, 8.1.3", "−γ of the concrete's shear strength in tension", Source.UNCONFIRMED),
}


NONLINEAR_RULES = {name: RULES[name] for name in ("concrete_factor", "steel_factor", "shear_gain", "shear_loss")}
"""Those that chapter 5 reads, all for the strength in shear."""
