"""A site's ground motions, and the classes of chapter 3."""

import itertools
from dataclasses import KW_ONLY
from typing import Annotated, Any, NamedTuple

from femcore.codes.tbdy2018 import tables
from femcore.codes.tbdy2018.spectrum import TBDY2018Spectrum
from femcore.errors import InputError, unknown
from femcore.model.fields import Positive, StoredAs, one_of
from femcore.model.record import Record, record
from femcore.results.table import Table

LEVELS = ("DD1", "DD2", "DD3", "DD4")
_MapValues = Annotated[Any, StoredAs(tuple[Positive, Positive] | None)]


@record()
class Site(Record):
    """A ``soil`` class, and the hazard map's SS and S1 for each level of ground motion that is needed.

    >>> round(Site("ZD", DD2=(0.990, 0.244)).spectrum("DD2").SDS, 5)
    1.09296
    """

    soil: Annotated[str, one_of(*tables.FS, "ZF")]
    _: KW_ONLY
    DD1: _MapValues = None
    DD2: _MapValues = None
    DD3: _MapValues = None
    DD4: _MapValues = None

    def __post_init__(self) -> None:
        if self.soil == "ZF":
            raise self.error(
                "class ZF needs a site-specific study (2.3.3), which the regulation's spectra cannot replace"
            )
        given = [(level, values) for level in LEVELS if (values := getattr(self, level))]
        for (rare, larger), (frequent, smaller) in itertools.pairwise(given):
            if smaller[0] > larger[0] or smaller[1] > larger[1]:
                raise self.error(f"{frequent} is stronger than the rarer {rare}; give each as (SS, S1)")

    def spectrum(self, level: str, name: str = "", **options: Any) -> TBDY2018Spectrum:
        """Elastic, unless the options have ``R`` and ``D``. With ``vertical=True`` it is the vertical one."""
        if (key := level.upper().replace("-", "")) not in LEVELS:
            raise InputError(unknown("level of ground motion", level, LEVELS))
        if not (values := getattr(self, key)):
            raise self.error(f"{key} is needed; give its map values (SS, S1)")
        return TBDY2018Spectrum(name or key, values[0], values[1], self.soil, **options)

    def summary(self) -> Table:
        spectra = [self.spectrum(level) for level in LEVELS if getattr(self, level)]
        rows = [(s.name, s.SS, s.S1, s.SDS / s.SS, s.SD1 / s.S1, s.SDS, s.SD1, s.TA, s.TB) for s in spectra]
        return Table.of_rows(("Level", "SS", "S1", "FS", "F1", "SDS", "SD1", "TA", "TB"), rows, {"TA": "s", "TB": "s"})


class Classes(NamedTuple):
    BKS: int
    DTS: int
    """Without its suffix."""
    BYS: int

    @property
    def importance(self) -> float:
        return tables.IMPORTANCE[self.BKS]

    @property
    def design_class(self) -> str:
        return f"{self.DTS}{'a' * (self.BKS == 1)}"

    @property
    def severe(self) -> bool:
        """DTS 1, 1a, 2 or 2a."""
        return self.DTS <= 2

    @property
    def advanced(self) -> bool:
        """DTS 1a or 2a."""
        return self.severe and self.BKS == 1

    @property
    def tall(self) -> bool:
        return self.BYS == 1


def check_use(BKS: int, occupancy: str | None) -> None:
    """Left at its default, the class of a school would give it two thirds of its earthquake load."""
    if (needed := tables.USE_CLASSES.get(occupancy or "", 3)) < BKS:
        raise InputError(f"BKS is {BKS}, but Table 3.1 has '{occupancy}' in class {needed}; set BKS = {needed}")


def classify(SDS: float, height: float, BKS: int = 3) -> Classes:
    """From the SDS of DD-2, and HN in metres (Tables 3.1 to 3.3).

    >>> classify(SDS=0.4, height=94)
    Classes(BKS=3, DTS=3, BYS=1)
    """
    if BKS not in tables.IMPORTANCE or not (SDS > 0 and height > 0):
        raise InputError("BKS must be 1, 2 or 3, and SDS and the height must be positive")
    DTS = next(number for number, least in tables.LEAST_SDS.items() if least - 1e-12 <= SDS)
    return Classes(BKS, DTS, 1 + sum(height <= limit + 1e-6 for limit in tables.HEIGHTS[DTS]))
