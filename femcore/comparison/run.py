"""Running the cases that a reference holds, and comparing each of its tables."""

import math
from collections.abc import Callable

from femcore.comparison.causes import likely_causes
from femcore.comparison.findings import Comparison, Deviation, worst_of
from femcore.comparison.masses import compare_masses
from femcore.comparison.modes import Modes
from femcore.comparison.pairing import Pairing, known_as
from femcore.comparison.responses import Responses, our_quantity
from femcore.errors import AnalysisError, InputError, listing
from femcore.formats.csi.reference import Entry, Reference
from femcore.model.cases import Case, Modal
from femcore.model.loads import Pattern, PointLoad
from femcore.model.model import Model
from femcore.results.case import CaseResult
from femcore.solvers.registry import Run
from femcore.solvers.run import plan

_STATIONS = "~stations of the reference"


def _with_their_stations(model: Model, reference: Reference) -> Model:
    """Forces are reported at every point load, so loads of zero put our stations exactly on theirs."""
    stations = set()
    for entry in reference.tables.get("frame-forces", ()):
        if name := next((name for name in entry.labels["Frame"] if name in model.frames), None):
            stations.add((name, entry.station))
    loads = []
    for name, station in sorted(stations):
        ends = [model.joints.get(joint) for joint in model.frames[name].joints]
        if None not in ends and 0 < station < math.dist(*((end.x, end.y, end.z) for end in ends if end)):
            loads.append(PointLoad(_STATIONS, name, 0.0, station, relative=False))
    return model.copy().add(Pattern(_STATIONS), loads) if loads else model


def _case_names(model: Model, reference: Reference) -> dict[str, str]:
    """Ours for each of theirs. Old versions do not name their modal case."""
    names = known_as(reference.cases, model.cases)
    if len(reference.modes) == 1 and len(modal := model.all(Modal)) == 1:
        names.setdefault(next(iter(reference.modes)), modal[0].name)
    return names


class _Comparing:
    def __init__(self, run: Run, reference: Reference, found: Comparison) -> None:
        self.mesh, self.reference, self.found = run.mesh, reference, found
        self.pairing, self.missed_stations = Pairing(run.mesh, reference), 0
        self.unpaired: dict[str, dict[str, None]] = {}
        self.entries: dict[str, dict[str, list[Entry]]] = {}
        for table, entries in reference.tables.items():
            for entry in entries:
                self.entries.setdefault(entry.case, {}).setdefault(table, []).append(entry)

    def modes(self, case: str, result: CaseResult) -> None:
        if case not in self.reference.modes:
            self.found.notes.append(f"case '{case}' is not compared; export its periods too")
            return
        shapes = self.entries.get(case, {}).get("displacements", [])
        modes = Modes(result, self.reference.modes[case], shapes, self.pairing)
        self.found.modes[result.name] = modes.table()
        self.found.found += modes.deviations(self.reference.rounding.get(("modes", "Period"), 0.0))
        if modes.missing:
            self.found.notes.append(f"case '{case}': {modes.missing} of their modes are beyond those that we found")

    def buckling(self, case: str, result: CaseResult) -> None:
        """By magnitude, since factors of opposite signs may tie."""
        factors = (
            sorted(map(abs, own)) for own in (result.table("buckling")["Factor"], self.reference.buckling.get(case, ()))
        )
        self.found.found += worst_of(
            Deviation("buckling-factors", result.name, f"mode {mode}", ours, theirs, "", 100 * abs(ours / theirs - 1))
            for mode, (ours, theirs) in enumerate(zip(*factors, strict=False), 1)
            if theirs
        )

    def responses(self, case: str, result: CaseResult) -> None:
        for table, entries in self.entries.get(case, {}).items():
            if not (ours := our_quantity(result, table, self.mesh, self.reference)):
                self.found.notes.append(f"the model has no {table} to compare")
                continue
            responses = Responses(table, entries, ours, self.pairing)
            self.found.found += responses.deviations(result, self.reference, self.mesh.size)
            for entry in responses.unpaired:
                names = [names[0] for names in entry.labels.values()] or [f"{case} {entry.step}".strip()]
                if not self.mesh.model.frames.keys().isdisjoint(entry.labels.get("Frame", ())):
                    self.missed_stations += 1
                    names.append(f"at {entry.station:.4g}")
                self.unpaired.setdefault(table, {})[" ".join(names)] = None


def compared(
    model: Model, reference: Reference, tolerance: float, started: Callable[[Case], None] | None = None
) -> Comparison:
    if not 0 <= tolerance < math.inf:
        raise InputError(f"the tolerance is {tolerance}; give a percentage, such as 1")
    names, run = _case_names(model, reference), Run(_with_their_stations(model, reference))
    run.check_input(cases := plan(run.model, dict.fromkeys(names.values())))
    for case in cases:
        if started:
            started(case)
        run.run_case(case)
    found = Comparison(tolerance, notes=reference.notes + run.mesh.notes, failures=dict(run.failures))
    if absent := [case for case in reference.cases if case not in names]:
        found.notes.append(f"the model has no cases {listing(absent)}, which the reference has")
    try:
        compare_masses(run.structure(), reference, found)
    except AnalysisError as error:
        found.failures["the mass"] = error
    comparing = _Comparing(run, reference, found)
    for theirs, ours in names.items():
        if ours not in run.failures and (result := run.results.get(ours)):
            found.notes += [f"case '{ours}': {note}" for note in result.notes]
            {"modal": comparing.modes, "buckling": comparing.buckling}.get(result.kind, comparing.responses)(
                theirs, result
            )
    for table, rows in comparing.unpaired.items():
        found.notes.append(f"we have no {table} for {listing(rows)}, so those rows are not compared")
    found.notes = list(dict.fromkeys(found.notes))
    if not (found.found or found.failures):
        reasons = "; ".join(note for note in found.notes if note not in run.mesh.notes)
        raise InputError(f"nothing in the reference matches the model ({reasons}); check that they belong together")
    found.causes = likely_causes(found, reference, run.mesh, comparing.missed_stations)
    return found
