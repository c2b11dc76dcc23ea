"""The numbers of RYTEİE 2019. Those of chapter 4 are read from a file, which a user may replace."""

import itertools
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated, Any

import numpy as np
from numpy.typing import ArrayLike
from pydantic import StrictBool

from femcore.arrays import Floats, floats
from femcore.codes.checks import Source
from femcore.codes.rules import Rule
from femcore.errors import located
from femcore.files import PathLike
from femcore.model.fields import Fraction, NotNegative, Positive, StoredAs, one_of
from femcore.model.record import Record, record
from femcore.toml_files import read_toml

SHIPPED = Path(__file__).with_name("chapter4.toml")
CLASSES = "ABC"
_Axis = tuple[NotNegative, ...]
_Cells = tuple[tuple[Positive, ...], ...]
_Classes = tuple[Annotated[str, one_of(*CLASSES)], ...]


def _check_axis(owner: Record, name: str, values: Sequence[float]) -> None:
    if not values or any(after <= before for before, after in itertools.pairwise(values)):
        raise owner.error(f"list its {name} in rising order")


def interpolated(rows: ArrayLike, columns: ArrayLike, cells: ArrayLike, row: ArrayLike, column: ArrayLike) -> Floats:
    """Linear in each variable, and constant beyond the table."""
    weights = [
        np.stack([np.interp(floats(at), floats(axis), unit) for unit in np.eye(np.size(axis))], axis=-1)
        for axis, at in ((rows, row), (columns, column))
    ]
    return floats(((weights[0] @ floats(cells)) * weights[1]).sum(axis=-1))


@record()
class Limits(Record):
    """Of one class of members."""

    m: _Cells
    drift: _Cells
    rows: _Axis = (0.0,)
    columns: _Axis = (0.0,)

    def __post_init__(self) -> None:
        _check_axis(self, "rows", self.rows)
        _check_axis(self, "columns", self.columns)
        for name, cells in (("m", self.m), ("drift", self.drift)):
            if [len(row) for row in cells] != [len(self.columns)] * len(self.rows):
                raise self.error(f"{name} = {cells} is not {len(self.rows)} rows of {len(self.columns)}; correct it")

    def at(self, row: ArrayLike, column: ArrayLike) -> Floats:
        """(2, ...): the limits on m and on δ/h."""
        return np.stack([interpolated(self.rows, self.columns, own, row, column) for own in (self.m, self.drift)])


@record()
class ShearStrength(Record):
    concrete: Positive
    gain: NotNegative
    loss: NotNegative
    crushing: Positive


@record()
class ColumnClasses(Record):
    shear_ratios: _Axis
    confined: _Classes
    unconfined: _Classes
    spacing_mm: Positive
    hoop_ratio: NotNegative

    def __post_init__(self) -> None:
        _check_axis(self, "shear_ratios", self.shear_ratios)
        if {len(self.confined), len(self.unconfined)} != {len(self.shear_ratios) + 1}:
            raise self.error("give one class more than there are shear_ratios")

    def of(self, shear_ratio: ArrayLike, confined: ArrayLike) -> Any:
        band = np.searchsorted(self.shear_ratios, shear_ratio)
        return np.where(confined, np.take(self.confined, band), np.take(self.unconfined, band))


@record()
class WallClasses(Record):
    slenderness: Positive
    shear_ratio: Positive


@record()
class ColumnLimits(Record):
    A: Annotated[Any, StoredAs(Limits)]
    B: Annotated[Any, StoredAs(Limits)]
    C: Annotated[Any, StoredAs(Limits)]


@record()
class WallLimits(Record):
    A_confined: Annotated[Any, StoredAs(Limits)]
    A: Annotated[Any, StoredAs(Limits)]
    B: Annotated[Any, StoredAs(Limits)]


@record()
class StoreyLimits(Record):
    stresses: _Axis
    shares: tuple[Fraction, ...]

    def __post_init__(self) -> None:
        _check_axis(self, "stresses", self.stresses)
        if len(self.shares) != len(self.stresses):
            raise self.error("give one share for each stress")

    def at(self, stress: ArrayLike) -> Floats:
        return np.asarray(np.interp(np.asarray(stress, float), self.stresses, self.shares))


@record()
class Chapter4(Record):
    """What ``chapter4.toml`` holds."""

    confirmed: StrictBool
    shear: Annotated[Any, StoredAs(ShearStrength)]
    column_classes: Annotated[Any, StoredAs(ColumnClasses)]
    wall_classes: Annotated[Any, StoredAs(WallClasses)]
    columns: Annotated[Any, StoredAs(ColumnLimits)]
    walls: Annotated[Any, StoredAs(WallLimits)]
    storeys: Annotated[Any, StoredAs(StoreyLimits)]


def read_tables(path: PathLike | None = None) -> Chapter4:
    """From a user's file, or the one that is shipped."""
    path = path or SHIPPED
    document = read_toml(path).document
    with located(str(path)):
        return Chapter4.of_keys(document)


BEAM_ROWS, BEAM_COLUMNS = (0.0, 0.5), (0.9, 1.3)
BEAM_LIMITS = {"A": ((0.035, 0.030), (0.030, 0.020)), "B": ((0.030, 0.015), (0.015, 0.0075)), "C": ((0.006,) * 2,) * 2}
"""Table 6.1, by (ρ - ρ')/ρb and Ve/(bw·d·fctm)."""

_NOTES, _OURS, _UNSEEN = Source.SECONDARY, Source.CHOICE, Source.UNCONFIRMED
RULES = {
    "low_rise_height": Rule(30, "chapter 4", "greatest HT of a low-rise building, in m", _NOTES),
    "low_rise_storeys": Rule(10, "chapter 4", "most storeys of a low-rise building", _NOTES),
    "mid_rise_height": Rule(50, "chapter 5", "greatest HT of a mid-rise building, in m", _NOTES),
    "mid_rise_storeys": Rule(17, "chapter 5", "most storeys of a mid-rise building", _NOTES),
    "minimum_knowledge": Rule(0.9, "chapter 4", "factor on capacities at the minimum level of knowledge", _UNSEEN),
    "modulus": Rule(5000, "chapter 4", "Ecm over √fcm, in MPa", _UNSEEN),
    "beam_stiffness": Rule(0.3, "chapter 4", "(EI)e over Ecm·I0 of beams", _NOTES),
    "wall_stiffness": Rule(0.3, "chapter 4", "(EI)e over Ecm·I0 of walls", _NOTES),
    "column_stiffness": Rule(0.5, "chapter 4", "(EI)e over Ecm·I0 of columns, except in a high-rise building", _NOTES),
    "coupling_stiffness": Rule(0.15, "chapter 6", "(EI)e over Ecm·I0 of a high-rise building's coupling beams", _NOTES),
    "slab_bending": Rule(0.01, "chapter 4", "factor on the bending of slabs, which cannot yield", _OURS),
    "axial_share": Rule(1 / 6, "Annex D", "share of the earthquake in NK", _NOTES),
    "shear_share": Rule(0.5, "Annex D", "share of the earthquake in the elastic bound on Ve", _UNSEEN),
    "least_softening": Rule(0.01, "chapter 5", "least factor on the stiffness of a member that yields", _OURS),
    "rotation_factor": Rule(1.4, "chapters 5, 6", "limit on chord rotation over that on δ/h", _NOTES),
    "pairs": Rule(11, "chapter 6", "fewest pairs of records", _NOTES),
    "damping": Rule(0.025, "chapter 6", "damping ratio of the nonlinear runs", _NOTES),
    "brittle_beam": Rule(1.1, "Table 6.1", "Ve/Vr above which a beam is of class C", _NOTES),
    "residual": Rule(0, "chapter 6", "share of a hinge's strength that is left at the end of its backbone", _OURS),
    "brittle_reach": Rule(1, "chapter 6", "where a class C backbone ends: 1 for 2·θp, and 0 for 2·θy", _OURS),
    "pinch_rotation": Rule(0.5, "chapter 6", "class B: share of the earlier peak rotation at the pinch", _OURS),
    "pinch_moment": Rule(0.25, "chapter 6", "class B: share of the earlier peak moment at the pinch", _OURS),
    "unloading": Rule(0.4, "chapter 6", "class B: power of the ductility by which unloading softens", _OURS),
    "energy": Rule(50, "chapter 6", "class B: work that exhausts the strength, over My·θy; 0 for no loss", _OURS),
    "drift_limit": Rule(0.04, "chapter 6", "mean peak drift ratio at the mass centre", _NOTES),
    "beam_share": Rule(0.5, "chapter 6", "share of a storey's beams that may be over their limits", _NOTES),
    "beam_slope": Rule(0.6, "Eq. 6.3", "divisor of γ", _OURS),
}
