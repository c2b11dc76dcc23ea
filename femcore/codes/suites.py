"""What the regulations' rules for ground motions have in common: a scaled suite, and its table of checks."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from femcore.arrays import Floats
from femcore.codes.checks import Check, Source, Verdict, check_table, overall
from femcore.errors import InputError
from femcore.motions.scaling import Recording
from femcore.motions.targets import Target, damping_of
from femcore.results.table import Table

DAMPING = 0.05


def elastic_target(spectrum: Target) -> Target:
    """Sae, which the rules are written on, even where the spectrum also holds a reduction."""
    if (damping := damping_of(spectrum)) != DAMPING:
        raise InputError(f"the spectrum is for {100 * damping:g} % damping; records are scaled to the one for 5 %")
    return getattr(spectrum, "elastic", spectrum)


class SpectralRule(NamedTuple):
    """Over the ``span`` of periods, the records' mean spectrum must reach ``bound`` times the ``target``."""

    target: Target
    span: tuple[float, float]
    bound: float
    srss: bool


@dataclass(frozen=True, eq=False, repr=False)
class ScaledSuite:
    """The ``factors``, one for each record; the ``records`` times them, each a tuple of motions; and the ``checks``."""

    factors: Floats
    records: list[Recording]
    findings: tuple[Check, ...]
    notes: tuple[str, ...]
    rule: SpectralRule

    @classmethod
    def of(
        cls,
        suite: Sequence[Recording],
        factors: Floats,
        checks: Sequence[Check],
        source: Source,
        notes: Sequence[str],
        rule: SpectralRule,
    ) -> "ScaledSuite":
        """``source`` says how far the wording of the rules is confirmed."""
        findings = tuple(check._replace(source=source) for check in checks)
        return cls(factors, scaled_records(suite, factors), findings, tuple(notes), rule)

    @property
    def checks(self) -> Table:
        return check_table(self.findings)

    @property
    def passes(self) -> bool:
        """Whether every check was made and passed."""
        return overall(self.checks["Verdict"]) == Verdict.PASSES

    def __repr__(self) -> str:
        names = [" + ".join(motion.name for motion in record) for record in self.records]
        factors = Table(
            {"Record": names, "Event": [record[0].event for record in self.records], "Factor": self.factors}
        )
        return "\n".join((factors.text(), "", self.checks.text(), *self.notes))


def scaled_records(suite: Sequence[Recording], factors: Floats) -> list[Recording]:
    return [tuple(motion.scaled(factor) for motion in record) for record, factor in zip(suite, factors, strict=True)]
