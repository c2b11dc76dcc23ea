"""Running cases in the order of their dependencies."""

import graphlib
import importlib
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from functools import partial, singledispatch
from pathlib import Path
from typing import Any

from femcore.assembly.connectivity import connection_doubts
from femcore.assembly.family import Output, Response
from femcore.assembly.floors import storey_masses
from femcore.assembly.lateral import lateral_table
from femcore.assembly.mesh import Mesh
from femcore.assembly.plausibility import model_doubts, shaking_doubts
from femcore.assembly.structure import Structure, refuse_unsupported
from femcore.errors import AnalysisError, InputError, UnsupportedError, unknown
from femcore.model.cases import Case, Combination, Modal, ModifierSet, ResponseSpectrum, Static, StructuralCase
from femcore.model.histories import DirectHistory, ModalHistory
from femcore.model.laws import Multilinear
from femcore.model.model import Model
from femcore.model.suites import templates
from femcore.model.unsupported import UnsupportedCase
from femcore.results.case import CaseResult
from femcore.results.journal import Journal
from femcore.results.quantity import Quantity
from femcore.results.results import Results
from femcore.results.table import Table

_SOLVED_IN: dict[type, str] = {
    Static: "static",
    Modal: "modal",
    ResponseSpectrum: "spectrum.solver",
    Combination: "combination",
    ModalHistory: "history.superposition",
    DirectHistory: "history.direct",
    UnsupportedCase: "run",
}
"""The commonest kinds import only their own solver, which shortens the start. Any other imports them all."""


def _register_solver(case: Case) -> None:
    importlib.import_module(f"femcore.solvers.{_SOLVED_IN.get(type(case), 'registry')}")


@singledispatch
def solve(case: Case, run: "Run") -> CaseResult:
    """Run one case whose prerequisites have run."""
    raise run.model.error(case, "this is a base class; use one of its kinds")


@singledispatch
def check(case: Case, run: "Run") -> None:
    """Raise for bad input that a case would otherwise meet only when its turn came."""


class Interrupted(KeyboardInterrupt):
    """Ctrl-C during a run. ``results`` holds what was finished, and the steps so far of a history."""

    def __init__(self, results: Results) -> None:
        super().__init__()
        self.results = results


@solve.register
def _unsupported(case: UnsupportedCase, run: Any) -> CaseResult:
    origin = f" ({run.model.origin(case)})" if run.model.origin(case) else ""
    raise UnsupportedError(f"it is {case.feature}{origin}, which femcore does not support")


def recovered(outputs: Mapping[str, Output], response: Callable[[], Response], steps: Sequence[str]) -> dict[str, Any]:
    """A way to get each output of a response, when it is first wanted."""

    def recover(output: Output) -> Quantity:
        return Quantity(output.layout(), steps, output.recover(response()))

    return {name: partial(recover, output) for name, output in outputs.items()}


def plan(model: Model, names: Iterable[str] | None = None) -> list[Case]:
    """The named cases, or all, each after those that it depends on."""
    order: dict[str, Case] = {}
    needs: dict[str, list[str]] = {}
    unloaded = templates(model)
    waiting = [name for name in model.cases if name not in unloaded] if names is None else list(names)
    for name in waiting:
        if name not in model.cases:
            raise InputError(unknown("case", name, model.cases))
        if name not in needs:
            needs[name] = model.cases[name].prerequisites(model)
            waiting += needs[name]
    try:
        graphlib.TopologicalSorter(needs).prepare()
    except graphlib.CycleError as cycle:
        loop = cycle.args[1]
        raise model.error(model.cases[loop[0]], f"it depends on itself ({' → '.join(loop)}); break the loop") from None
    waiting = list(needs)[::-1]
    while waiting:
        if missing := [name for name in needs[waiting[-1]] if name not in order]:
            waiting += missing[::-1]
        else:
            order.setdefault(waiting[-1], model.cases[waiting.pop()])
    return list(order.values())


class Run:
    """What the cases of one run share."""

    def __init__(self, model: Model) -> None:
        self.model = model.copy()
        self.mesh = Mesh(self.model)
        whole = Structure(self.mesh)
        self._structures: dict[str | None, Structure] = {None: whole}
        doubts = [*model_doubts(self.model), *connection_doubts(self.mesh, whole.families, whole.equations)]
        for doubt in doubts + [note for law in self.model.all(Multilinear) for note in law.cautions()]:
            self.mesh.note(doubt)
        self.results: dict[str, CaseResult] = {}
        self.failures: dict[str, AnalysisError] = {}
        self.states: dict[str, Any] = {}
        """What a case leaves for those that continue from it, such as its modes."""
        self.journal: Journal | None = None
        self.shows_progress = True
        self.workers: int | None = None
        self.scheduler: str | None = None
        """Where suites run: on so many local processes, or on the Dask cluster at this address."""

    def structure(self, modifiers: str | None = None) -> Structure:
        if modifiers not in self._structures:
            self._structures[modifiers] = Structure(self.mesh, modifiers, self._structures[None])
        return self._structures[modifiers]

    def structure_for(self, case: StructuralCase) -> Structure:
        """With the stiffness at the end of the case that it comes after, once that has run."""
        if case.after not in self.states:
            return self.structure(case.modifiers)
        linearised: Structure = self.states[case.after].linearised
        return linearised

    def check_input(self, cases: Sequence[Case]) -> None:
        """Find bad input now, so that it cannot end a long run."""
        for name in self.model.named(ModifierSet):
            self.structure(name)
        for case in cases:
            _register_solver(case)
            with suppress(AnalysisError):
                check(case, self)
                for doubt in shaking_doubts(self.model, case):
                    self.mesh.note(f"case '{case.name}': {doubt}")
            for pattern in case.factors if isinstance(case, Static) else ():
                with suppress(AnalysisError):
                    self.structure(getattr(case, "modifiers", None)).load(pattern)

    def refuse_unsupported(self, case: Case) -> None:
        refuse_unsupported(self.model, lambda entry: entry.stops_everything or case.name in entry.cases)

    def run_case(self, case: Case) -> None:
        _register_solver(case)
        try:
            self.refuse_unsupported(case)
            for name in case.prerequisites(self.model):
                if name in self.failures:
                    raise type(self.failures[name])(f"it needs case '{name}', which failed: {self.failures[name]}")
                if name in self.results and self.results[name].early_end and name == getattr(case, "after", None):
                    raise AnalysisError(f"it needs case '{name}', but {self.results[name].early_end}")
            self.results[case.name] = solve(case, self)
        except AnalysisError as error:
            self.failures[case.name] = error.with_traceback(None)

    def prepared(self, name: str) -> Case:
        """A case, once those that it needs have run. It raises if one of them fails."""
        *needed, last = plan(self.model, [name])
        for before in needed:
            if before.name not in self.results:
                self.run_case(before)
            if failure := self.failures.get(before.name):
                raise type(failure)(f"case '{last.name}' needs '{before.name}', which failed: {failure}")
        return last

    def lateral_loads(self) -> dict[str, Table]:
        applied = {name: list(structure.lateral.values()) for name, structure in self._structures.items()}
        return lateral_table(applied, self.model.units)

    def stream_path(self) -> Path | None:
        """Where a history that is about to run may write, if the run has a results file."""
        return self.journal.stream_path(self._so_far()) if self.journal else None

    def finish(self) -> Results:
        for structure in self._structures.values():
            structure.release_factor()
        return self._so_far()

    def _so_far(self) -> Results:
        tables = self.mesh.tables() | self.lateral_loads()
        if self.model.levels():
            with suppress(UnsupportedError):
                tables["storey-masses"] = storey_masses(self.mesh, self.structure().masses())
        return Results(self.model.copy, self.model.units, self.results, self.failures, tables, self.mesh.notes)


def run_cases(
    model: Model,
    names: Iterable[str] | None,
    started: Callable[[Case], None] | None = None,
    journal: Journal | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
) -> Results:
    """A case that fails is recorded in the results, and the others still run. Histories stream to the ``journal``."""
    if workers is not None and (scheduler or not isinstance(workers, int) or workers < 1):
        raise InputError("give either a scheduler or workers, which is a whole number from 1")
    run = Run(model)
    run.journal, run.workers, run.scheduler = journal, workers, scheduler
    cases = plan(run.model, names)
    if not cases:
        raise InputError("there is no case to run; add one, such as Static or Modal")
    run.check_input(cases)
    try:
        for case in cases:
            if started:
                started(case)
            run.run_case(case)
    except KeyboardInterrupt:
        raise Interrupted(run.finish()) from None
    return run.finish()
