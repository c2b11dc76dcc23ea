"""The results of a run."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

from femcore import display
from femcore.errors import AnalysisError, InputError, unknown
from femcore.results.case import CaseResult
from femcore.results.table import Table
from femcore.units import Units

if TYPE_CHECKING:
    from femcore.files import PathLike
    from femcore.model.model import Model


PARTIAL = ".partial"
"""Ends the name of the folder of a run that has not finished."""


class Results(Mapping[str, Any]):
    """The cases that ran, by name. Asking for one that failed raises the error that stopped it."""

    def __init__(
        self,
        model: Callable[[], "Model"],
        units: Units,
        cases: Mapping[str, CaseResult],
        failures: Mapping[str, AnalysisError],
        model_tables: Mapping[str, Table],
        notes: Sequence[str],
    ) -> None:
        self._model, self.units = model, units
        self._cases = {name: case for name, case in cases.items() if name not in failures}
        self.unfinished: dict[str, Any] = {name: case for name, case in cases.items() if name in failures}
        """The converged steps of the nonlinear cases that failed."""
        self.failures = dict(failures)
        self.model_tables = dict(model_tables)
        """The tables that belong to no case: the mesh and the storey masses."""
        self.notes = list(notes)
        """The warnings about the model; each case has its own as well."""

    @cached_property
    def model(self) -> "Model":
        """The model as it was when it ran."""
        return self._model()

    def __getitem__(self, name: str) -> Any:
        if name in self.failures:
            failure = self.failures[name]
            kept = f" (its converged steps are in results.unfinished['{name}'])" * (name in self.unfinished)
            raise type(failure)(f"case '{name}' failed: {failure}{kept}")
        if name not in self._cases:
            raise InputError(unknown("case", name, [*self._cases, *self.failures]))
        return self._cases[name]

    def __contains__(self, name: object) -> bool:
        return name in self._cases

    def get(self, name: str, default: Any = None) -> Any:
        return self._cases.get(name, default)

    def __iter__(self) -> Iterator[str]:
        return iter(self._cases)

    def __len__(self) -> int:
        return len(self._cases)

    @property
    def tables(self) -> list[str]:
        """The names that :meth:`table` takes."""
        return [*dict.fromkeys(name for case in self._cases.values() for name in case.tables), *self.model_tables]

    def table(self, name: str, cases: Sequence[str] | str | None = None) -> Table:
        """One table for the given cases, or for all that have it."""
        if name in self.model_tables:
            return self.model_tables[name]
        if cases:
            chosen = [self[case] for case in ([cases] if isinstance(cases, str) else cases)]
        elif not (chosen := [case for case in self._cases.values() if name in case.tables]):
            raise InputError(unknown("table", name, self.tables))
        return Table.stacked([case.table(name) for case in chosen])

    def warnings(self) -> list[str]:
        """The notes on the model and on every case."""
        notes = [(case.name, note) for case in self._cases.values() for note in (case.early_end, *case.notes)]
        return self.notes + [f"case '{name}': {note}" for name, note in notes if note]

    def save(self, path: "PathLike") -> None:
        """Write an HDF5 file that holds the model too. An earlier file is replaced only once the new one is whole."""
        from femcore.results.hdf5 import write_results

        write_results(self, path)

    def __repr__(self) -> str:
        failed = f"; failed: {', '.join(self.failures)}" if self.failures else ""
        return f"<Results: {', '.join(self._cases) or 'no case'}{failed}>"

    def _repr_html_(self) -> str:
        rows = [(name, case.kind, case.status, ", ".join(case.tables)) for name, case in self._cases.items()]
        rows += [(name, "", "FAILED", str(error)) for name, error in self.failures.items()]
        return display.block(
            display.paragraph(f"Results, in {self.units}", strong=True),
            display.grid([("Case", "Kind", "Status", "Tables")], rows, [False] * 4),
            display.items("Warnings", self.warnings()),
        )


def early_ends(results: Results, cases: Sequence[str] = ()) -> list[str]:
    """What whoever reads these cases, or all, from a file must be told."""
    ends = [f"case '{name}': {end}" for name in cases or results if (end := results[name].early_end)]
    return [note for note in results.notes if note.endswith(PARTIAL)] + ends


def with_unfinished(results: Results, names: Sequence[str]) -> Results:
    """The same results, with those of the named cases that stopped short counted among them."""
    counted = set(names) & results.unfinished.keys()
    failures = {name: error for name, error in results.failures.items() if name not in counted}
    cases = {**results, **results.unfinished}
    return Results(results._model, results.units, cases, failures, results.model_tables, results.notes)


def with_cases(results: Results, cases: Mapping[str, CaseResult]) -> Results:
    """The same results, with ``cases`` in place of those that ran."""
    cases = {**results.unfinished, **cases}
    return Results(results._model, results.units, cases, results.failures, results.model_tables, results.notes)
