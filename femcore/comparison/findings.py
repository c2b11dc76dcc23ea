"""What a comparison finds."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from femcore import display
from femcore.errors import AnalysisError
from femcore.results.table import Table


class Deviation(NamedTuple):
    """The worst of ``values`` like values."""

    quantity: str
    case: str
    where: str
    ours: float
    theirs: float
    unit: str
    percent: float
    values: int = 1


def worst_of(deviations: Iterable[Deviation]) -> list[Deviation]:
    """The largest, standing for them all; nothing if there are none."""
    alike = list(deviations)
    return [max(alike, key=lambda found: found.percent)._replace(values=len(alike))] if alike else []


@dataclass
class Comparison:
    """Our results beside another program's. ``tolerance`` is in per cent."""

    tolerance: float
    found: list[Deviation] = field(default_factory=list)
    modes: dict[str, Table] = field(default_factory=dict)
    """By case: each of their modes, and the one of ours that it is."""
    causes: list[str] = field(default_factory=list)
    """What most likely makes the large deviations."""
    notes: list[str] = field(default_factory=list)
    """The warnings of the run, and whatever could not be compared."""
    failures: dict[str, AnalysisError] = field(default_factory=dict)

    @property
    def deviations(self) -> Table:
        """The worst value of each quantity in each case, worst first."""
        rows = sorted(self.found, key=lambda found: -found.percent)
        names = ("Quantity", "Case", "Where", "Ours", "Theirs", "Unit", "Percent", "Values")
        return Table({name: [row[index] for row in rows] for index, name in enumerate(names)})

    @property
    def over(self) -> list[Deviation]:
        return [found for found in self.found if not found.percent <= self.tolerance]

    @property
    def passes(self) -> bool:
        """Whether something was compared, every case ran, and nothing is over the tolerance."""
        return bool(self.found) and not self.over and not self.failures

    def largest(self, *quantities: str) -> Deviation | None:
        chosen = (found for found in self.found if found.quantity in quantities)
        return max(chosen, key=lambda found: found.percent, default=None)

    def _worst(self, most: int | None) -> Table:
        rounded = [found._replace(percent=round(found.percent, 4)) for found in self.found]
        return replace(self, found=rounded).deviations.take(slice(most))

    def _rest(self, most: int | None) -> str:
        return f"\nand {len(self.found) - most} smaller ones" if most is not None and len(self.found) > most else ""

    def _verdict(self) -> str:
        verdict = f"{len(self.found) - len(self.over)} of {len(self.found)} quantities are within {self.tolerance:g} %"
        values = f", of {sum(found.values for found in self.found)} values compared."
        return verdict + values if self.found else "Nothing could be compared."

    def text(self, most: int | None = 30) -> str:
        parts = [f"Modes of {case}\n{table.text(most)}" for case, table in self.modes.items()]
        if self.found:
            parts.append(f"Deviations, worst first\n{self._worst(most).text()}{self._rest(most)}")
        if self.causes:
            parts.append("\n".join(["Likely causes", *(f"- {cause}" for cause in self.causes)]))
        return "\n\n".join([*parts, self._verdict()])

    def __repr__(self) -> str:
        return self.text()

    def _repr_html_(self) -> str:
        return display.block(
            display.paragraph(self._verdict(), strong=True),
            display.items("Failed", (f"{name}: {error}" for name, error in self.failures.items())),
            self._worst(30).html() + display.paragraph(self._rest(30)) if self.found else "",
            display.items("Likely causes", self.causes),
            display.items("Notes", self.notes),
            *(display.folded(f"Modes of {case}", table.html(60)) for case, table in self.modes.items()),
        )
