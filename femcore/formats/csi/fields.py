"""Fields that mean the same in SAP2000's and ETABS's files."""

from femcore.formats.tables import Row
from femcore.model.cases import GROUND_DIRECTIONS
from femcore.model.fields import DOFS, LOCAL_DOFS
from femcore.model.sections import Modifiers

DIRECTIONS = {
    dof.lower(): ours for dofs in (LOCAL_DOFS, DOFS) for dof, ours in zip(dofs, GROUND_DIRECTIONS, strict=True)
}
ZONES = {"1": 0.4, "2": 0.3, "3": 0.2, "4": 0.1}
"""A0 of TDY 2007's seismic zones."""


def modifiers(row: Row, fields: str) -> Modifiers | None:
    factors = row.numbers(fields, 1.0)
    return None if set(factors) == {1.0} else Modifiers(*factors)
