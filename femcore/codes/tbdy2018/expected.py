"""Sections at the expected strengths of Table 5.1."""

from femcore.codes.capacities import Capacities
from femcore.codes.tbdy2018.laws import TBDY2018Concrete, TBDY2018Steel
from femcore.model.model import Model


def expected_capacities(model: Model, concrete_factor: float = 1.0, steel_factor: float = 1.0) -> Capacities:
    """With the laws of Annex 5A. The factors divide the strengths."""
    return Capacities(
        model,
        lambda name, fck: TBDY2018Concrete(name, fck / concrete_factor, expected=True),
        lambda name, fyk: TBDY2018Steel(name, "B420C", fy=fyk / steel_factor, expected=True),
    )
