"""Combinations of gravity with an earthquake in two directions."""

import itertools
from collections.abc import Mapping, Sequence

from femcore.model.cases import Combination

__all__ = ["seismic_combinations"]

SECONDARY = 0.3


def _term(factor: float, name: str) -> str:
    return f"{'-' if factor < 0 else '+'}{'' if abs(factor) == 1 else f'{abs(factor):.3g}'}{name}"


def spelt(factors: Mapping[str, float]) -> str:
    """A sum as engineers write it.

    >>> spelt({"G": 0.9, "EX": -1, "EY": 0.3})
    '0.9G-EX+0.3EY'
    """
    return "".join(_term(factor, name) for name, factor in factors.items()).removeprefix("+")


def seismic_combinations(
    gravities: Sequence[Mapping[str, float]], x: str | Sequence[str], y: str | Sequence[str], *, signs: bool = True
) -> list[Combination]:
    """Each of the ``gravities`` with all of one direction's earthquake and 30 % of the other's.

    ``x`` and ``y`` are a case each, or the case without eccentricity followed by those with it, which then lead.
    A spectrum or an envelope has both signs already, and needs no ``signs``.

    >>> [c.name for c in seismic_combinations([{"G": 0.9}], "EX", "EY", signs=False)]
    ['0.9G+EX+0.3EY', '0.9G+EY+0.3EX']
    """
    cases = [[names] if isinstance(names, str) else list(names) for names in (x, y)]
    senses = list(itertools.product((1, -1) if signs else (1,), repeat=2))
    sums = [
        {**gravity, leading: first, other[0]: SECONDARY * second}
        for gravity in gravities
        for own, other in (cases, cases[::-1])
        for leading in own[1:] or own
        for first, second in senses
    ]
    return [Combination(spelt(factors), factors) for factors in sums]
