"""A run that grows: a procedure adds cases as earlier results tell it to, and keeps the factors and modes."""

from collections.abc import Iterable, Mapping
from typing import Any

from femcore.codes.procedure import Procedure, Started
from femcore.errors import AnalysisError
from femcore.model.cases import ByPart, Case, Combination, Part
from femcore.model.model import Model
from femcore.model.record import Record
from femcore.model.unsupported import Unsupported
from femcore.results.case import CaseResult, ModalResult
from femcore.results.results import Results
from femcore.solvers.registry import Run
from femcore.solvers.run import plan


def bare_copy(model: Model) -> Model:
    """The structure and its loads, without the cases and procedures, whose names are then free."""
    twin = model.copy()
    twin.remove(*model.cases.values(), *model.all(Procedure))
    for entry in model.all(Unsupported):
        if entry.cases:
            twin.remove(entry)
            twin.add([entry.with_checked(cases=())] * bool(entry.patterns or entry.mass), origin=model.origin(entry))
    return twin


class Study:
    """Cases run when their results are first asked for, and one that fails raises.

    Groups, cuts and constraints must be in the model from the start.
    """

    def __init__(self, model: Model, started: Started = None) -> None:
        self.run, self._started = Run(model), started
        self.model, self.run.shows_progress = self.run.model, started is not None

    def add(self, *records: Record | Iterable[Record]) -> None:
        """Add cases, or new patterns with their loads, spectra, mass sources and modifier sets."""
        self.model.add(*records)
        self.run.mesh.index_loads()

    def case(self, case: Case) -> str:
        """Add a case, unless it is there already, and give its name."""
        if self.model.cases.get(case.name) != case:
            self.model.add(case)
        return case.name

    def summed(self, name: str, factors: Mapping[str, float]) -> str:
        return self.case(Combination(name, factors))

    def either_way(self, name: str, cases: Iterable[str]) -> str:
        """The envelope of these cases, each with both signs."""
        return self.case(Combination(name, [(case, sign) for case in cases for sign in (1, -1)], "envelope"))

    def envelope(self, name: str, cases: Iterable[str]) -> str:
        return self.case(Combination(name, list(cases), "envelope"))

    def by_part(self, name: str, case: str, parts: Iterable[Part]) -> str:
        return self.case(ByPart(name, case, list(parts)))

    def announce(self, case: Case) -> None:
        if self._started and not isinstance(case, Combination | ByPart):
            self._started(case)

    def record(self, case: Case, result: CaseResult) -> None:
        """Add a case that the procedure has solved itself."""
        self.run.results[self.case(case)] = result

    def __getitem__(self, name: str) -> Any:
        for case in plan(self.model, [name]):
            if case.name not in self.run.results:
                self.announce(case)
                self.run.run_case(case)
            if failure := self.run.failures.get(case.name):
                raise type(failure)(f"case '{case.name}' failed: {failure}")
        return self.run.results[name]

    def results(self, names: Iterable[str]) -> Results:
        """With these cases only. The warnings of the others become the model's."""
        kept = {name: self[name] for name in names}
        whole = self.run.finish()
        # A modal case's notes are about its count of modes, which the procedure chose.
        others = [case for name, case in whole.items() if name not in kept and not isinstance(case, ModalResult)]
        hidden = [f"case '{case.name}': {note}" for case in others for note in case.notes]
        failures = dict[str, AnalysisError]()
        return Results(self.model.copy, whole.units, kept, failures, whole.model_tables, whole.notes + hidden)
