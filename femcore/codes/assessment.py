"""What a regulation's procedure returns."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from femcore import display
from femcore.codes.checks import Check, Verdict, check_table, overall
from femcore.errors import InputError, unknown
from femcore.files import PathLike
from femcore.results.results import Results
from femcore.results.table import Table

_CONTENTS, _NOTES, _CHECKS = "assessment", "assessment-notes", "checks"
PLACES = "member-places"
"""The table of where the assessed members' ends are, which is for drawing them."""


@dataclass(frozen=True, repr=False)
class Assessment:
    """The checks of one procedure, and the tables behind them.

    It lives in the tables of its ``results``, so saving those saves it, and ``Assessment(fc.read_results(path))``
    gives it back.
    """

    results: Results

    def __post_init__(self) -> None:
        if not self.is_in(self.results):
            raise InputError("these results hold no assessment; make them with 'femcore assess' or model.assess()")

    @staticmethod
    def is_in(results: Results) -> bool:
        """Whether these results hold an assessment."""
        return _CONTENTS in results.model_tables

    @classmethod
    def of(
        cls,
        title: str,
        results: Results,
        checks: Iterable[Check],
        tables: Mapping[str, tuple[str, Table]],
        notes: Iterable[str],
    ) -> "Assessment":
        """``tables`` has a heading and a table under each name."""
        everything = {_CHECKS: (title, check_table(checks)), **tables}
        results.model_tables |= {name: table for name, (_, table) in everything.items()}
        results.model_tables[_NOTES] = Table.of_rows(["Note"], [(note,) for note in dict.fromkeys(notes)])
        headings = [(name, heading) for name, (heading, _) in everything.items()]
        results.model_tables[_CONTENTS] = Table.of_rows(("Table", "Heading"), headings)
        return cls(results)

    @property
    def title(self) -> str:
        return str(self.results.model_tables[_CONTENTS]["Heading"][0])

    @property
    def checks(self) -> Table:
        """Each one's clause, value, limit and verdict, and how well its rule is sourced."""
        return self.results.model_tables[_CHECKS]

    @property
    def headings(self) -> dict[str, str]:
        """Those of the tables behind the checks, by the names that :meth:`table` takes."""
        return {row["Table"]: row["Heading"] for row in self.results.model_tables[_CONTENTS].take(slice(1, None))}

    @property
    def notes(self) -> list[str]:
        """What was assumed, and what is left to the engineer."""
        return list(self.results.model_tables[_NOTES]["Note"])

    @property
    def verdict(self) -> Verdict:
        return overall(self.checks["Verdict"])

    @property
    def passes(self) -> bool:
        """Whether every check was made and passed."""
        return self.verdict == Verdict.PASSES

    def table(self, name: str) -> Table:
        if name != _CHECKS and name not in self.headings:
            raise InputError(unknown("table", name, [_CHECKS, *self.headings]))
        return self.results.model_tables[name]

    def save(self, path: PathLike) -> None:
        """Write the results file, with the assessment in it."""
        self.results.save(path)

    def conclusion(self) -> str:
        verdicts = list(self.checks["Verdict"])
        passed, failed, left = (verdicts.count(verdict) for verdict in Verdict)
        word = "INCOMPLETE" if self.verdict == Verdict.NOT_CHECKED else self.verdict
        return f"{self.title}: {word}. Of {len(verdicts)} checks {passed} pass, {failed} fail and {left} were not made."

    def _checks_text(self) -> str:
        remarks = [f"- {row['Clause']}, {row['Check']}: {row['Note']}" for row in self.checks if row["Note"]]
        return "\n".join([self.checks.select(*self.checks.columns[:-1]).text(), *remarks])

    def text(self, most: int | None = 60) -> str:
        """The whole of it. A table of over ``most`` rows shows only its first and last ones."""
        parts = [f"{heading}\n{self.table(name).text(most)}" for name, heading in self.headings.items()]
        parts += ["\n".join(["Notes", *(f"- {note}" for note in self.notes)])] if self.notes else []
        return "\n\n".join([*parts, f"Checks\n{self._checks_text()}", self.conclusion()])

    def __repr__(self) -> str:
        return f"{self._checks_text()}\n\n{self.conclusion()}"

    def _repr_html_(self) -> str:
        return display.block(
            display.paragraph(self.conclusion(), strong=True),
            self.checks.html(),
            display.items("Warnings", self.results.warnings()),
            display.items("Notes", self.notes),
            *(display.folded(heading, self.table(name).html(60)) for name, heading in self.headings.items()),
        )
