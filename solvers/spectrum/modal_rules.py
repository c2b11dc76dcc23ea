"""Rules that combine the peaks of single modes."""

from collections.abc import Callable, Iterable

import numpy as np

from femcore.arrays import Floats, floats
from femcore.linalg.eigen import REPEATED
from femcore.model.cases import ResponseSpectrum

Recover = Callable[[Floats], Iterable[Floats]]
"""From rows of modal weights to the result of each row, some rows at a time."""


def _coinciding(numerator: Floats, denominator: Floats, circular: Floats) -> Floats:
    """A ratio that tends to 1 as two undamped modes meet."""
    same = np.abs(circular[:, None] / circular - 1) <= REPEATED
    return np.divide(numerator, denominator, out=floats(same), where=denominator > 1e-12)


def cqc_correlation(circular: Floats, damping: Floats) -> Floats:
    """Der Kiureghian's (1981) coefficients for white noise, which allow unequal damping.

    >>> round(float(cqc_correlation(np.array([0.9, 1.0]), np.full(2, 0.05))[0, 1]), 6)
    0.473028
    """
    r, zi, zj = circular / circular[:, None], damping[:, None], damping
    numerator = 8 * np.sqrt(zi * zj) * (zi + r * zj) * r**1.5
    return _coinciding(numerator, (1 - r**2) ** 2 + 4 * zi * zj * r * (1 + r**2) + 4 * (zi**2 + zj**2) * r**2, circular)


def rosenblueth_correlation(circular: Floats, damping: Floats, duration: float) -> Floats:
    """Rosenblueth and Elorduy's (1969) coefficients, as in the double sum of NRC Regulatory Guide 1.92."""
    damped, decay = circular * np.sqrt(np.maximum(1 - damping**2, 0)), damping * circular + 2 / duration
    width, gap = ((decay[:, None] + decay) / circular) ** 2, ((damped[:, None] - damped) / circular) ** 2
    return _coinciding(width, width + gap, circular)


def _correlation(case: ResponseSpectrum, circular: Floats, damping: Floats) -> Floats:
    if case.modes_by == "CQC":
        return cqc_correlation(circular, damping)
    if case.modes_by in ("GMC", "double-sum"):
        return rosenblueth_correlation(circular, damping, case.duration or np.inf)
    if case.modes_by == "ten-percent":
        return floats(np.maximum.outer(circular, circular) <= 1.1 * np.minimum.outer(circular, circular))
    return np.eye(len(circular))


class ModalRule:
    """A case's rule, for its modes."""

    def __init__(self, case: ResponseSpectrum, circular: Floats, damping: Floats) -> None:
        self._case, self._correlation = case, _correlation(case, circular, damping)
        # With ρ = Lᵀ·L the double sum is a plain sum of squares of L's mixtures of modes, which needs no more work
        # or memory than SRSS.
        weights, vectors = np.linalg.eigh(self._correlation)
        self._mixtures = (vectors * np.sqrt(np.maximum(weights, 0))).T
        low, high = case.rigid_frequencies
        # Gupta's rigid share of each mode
        self._rigid = np.clip(np.log(circular / (2 * np.pi * low)) / np.log(high / low), 0, 1) if high else 0 * circular

    def _periodic(self, recover: Recover) -> Floats:
        shares = np.sqrt(1 - self._rigid**2)
        if self._case.modes_by not in ("ten-percent", "double-sum"):
            return floats(np.sqrt(sum(np.einsum("i...,i...", part, part) for part in recover(self._mixtures * shares))))
        sizes = np.abs(np.concatenate(list(recover(np.diag(shares)))))
        return floats(np.sqrt((np.tensordot(self._correlation, sizes, 1) * sizes).sum(axis=0)))

    def peak(self, recover: Recover) -> Floats:
        if self._case.modes_by == "absolute":
            return floats(sum(np.abs(part).sum(axis=0) for part in recover(np.eye(len(self._rigid)))))
        if not self._rigid.any():
            return self._periodic(recover)
        parts = self._periodic(recover), np.abs(*recover(self._rigid[None]))[0]
        return floats(np.hypot(*parts) if self._case.rigid_by == "SRSS" else np.add(*parts))
