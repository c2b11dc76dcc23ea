"""The results of one case."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, ClassVar

from femcore import display
from femcore.arrays import Floats
from femcore.errors import InputError, unknown
from femcore.results.drifts import storey_drifts
from femcore.results.quantity import Quantity
from femcore.results.table import Table
from femcore.units import Units

DERIVED = {"storey-drifts": ("joint-drifts", storey_drifts)}
"""Tables that are worked out from a stored one."""
FINISHED = "finished"
ERRORS = ("equilibrium_error", "energy_error")
"""The facts that say how far a result is out of balance."""
_SUMMARIES = ("modes", "buckling", "capacity", "runs", "base-reactions")
RESULT_KINDS: dict[str, type["CaseResult"]] = {}


class CaseResult:
    """The tables of one case. Each is recovered when it is first asked for."""

    kind: ClassVar[str] = ""

    def __init_subclass__(cls) -> None:
        RESULT_KINDS[cls.kind] = cls

    def __init__(
        self,
        name: str,
        units: Units,
        quantities: Mapping[str, Callable[[], Quantity] | Quantity],
        notes: Sequence[str] = (),
        facts: Mapping[str, Any] | None = None,
    ) -> None:
        self.name, self.units, self.notes = name, units, list(notes)
        self._quantities = dict(quantities)
        self.facts = dict(facts or {})
        """Plain values that are saved with the case, such as how it ended."""

    def __getstate__(self) -> dict[str, Any]:
        return self.__dict__ | {"_quantities": {name: self.quantity(name) for name in self._quantities}}

    @property
    def status(self) -> str:
        """``"finished"``, or why the case ended early."""
        return str(self.facts.get("status", FINISHED))

    @property
    def early_end(self) -> str:
        """What to say of a case that ended early, or nothing."""
        when = f" at {self.facts['time']:g} s of {self.facts['duration']:g}" if "duration" in self.facts else ""
        return "" if self.status == FINISHED else f"it {self.status}{when}, and its results go only so far"

    @property
    def equilibrium_error(self) -> float:
        """Of a static case: the joints' unbalanced forces, as a share of the loads or reactions. Otherwise NaN."""
        return float(self.facts.get("equilibrium_error", "nan"))

    @property
    def energy_error(self) -> float:
        """Of a history: the largest error of the energy balance, as a share of the largest energy. Otherwise NaN."""
        return float(self.facts.get("energy_error", "nan"))

    @property
    def tables(self) -> list[str]:
        """The names that :meth:`table` takes."""
        derived = [name for name, (source, _) in DERIVED.items() if source in self._quantities]
        return list(dict.fromkeys([*self._quantities, *derived]))

    def _missing(self, name: str) -> str:
        if name.startswith("storey-"):
            return f"there is no table '{name}'; add storeys to the model"
        return unknown("table", name, self.tables)

    def quantity(self, name: str) -> Quantity:
        """A table as an array shaped (steps, rows, components), with its labels."""
        if name not in self.tables:
            raise InputError(f"case '{self.name}': {self._missing(name)}")
        if name not in self._quantities:
            source, derive = DERIVED[name]
            return derive(self.quantity(source))
        found = self._quantities[name]
        if not isinstance(found, Quantity):
            found = self._quantities[name] = found()
        return found

    def table(self, name: str) -> Table:
        return self.quantity(name).table(self.name, self.units)

    def displacements(self) -> Table:
        """Of the joints, in their own axes."""
        return self.table("displacements")

    def reactions(self) -> Table:
        """What supports and springs apply to the structure, in the joints' own axes."""
        return self.table("reactions")

    def base_reactions(self) -> Table:
        """The sum of all reactions, about the global origin."""
        return self.table("base-reactions")

    def frame_forces(self) -> Table:
        """At stations measured from each member's I end. Both sides of a point load or joint are listed."""
        return self.table("frame-forces")

    def frame_deflections(self) -> Table:
        """U1, U2 and U3 in the member's axes, and D2 and D3 from the line between its end stations."""
        return self.table("frame-deflections")

    def chord_rotations(self) -> Table:
        """At both ends of each member, between the joint and the chord."""
        return self.table("chord-rotations")

    def shell_forces(self) -> Table:
        """Per unit length, at each element's corners, in its local axes and not averaged."""
        return self.table("shell-forces")

    def shell_stresses(self) -> Table:
        """On the top (+3) and bottom faces, and the mean transverse shear stresses."""
        return self.table("shell-stresses")

    def link_forces(self) -> Table:
        return self.table("link-forces")

    def pier_forces(self) -> Table:
        return self.table("pier-forces")

    def spandrel_forces(self) -> Table:
        return self.table("spandrel-forces")

    def cut_forces(self) -> Table:
        return self.table("cut-forces")

    def hinges(self) -> Table:
        """Each hinge's force, its plastic deformation and the largest so far.

        ``State`` is how many of the points B, C, D and E it has passed, and ``Level`` how many acceptance limits.
        """
        return self.table("hinges")

    def fibre_strains(self) -> Table:
        """Of each fibre section: the least strain of its cover and its core, and the extremes of its steel."""
        return self.table("fibre-strains")

    def wall_strains(self) -> Table:
        """As :meth:`fibre_strains`, for each element of a fibre wall."""
        return self.table("wall-strains")

    @property
    def log(self) -> list[str]:
        """What the solver of a nonlinear case chose or had to do, and how much work it was."""
        effort = ", ".join(f"{count} {what}" for what, count in self.facts.get("effort", {}).items())
        return [*self.facts.get("log", ()), *[effort] * bool(effort)]

    def storey_forces(self) -> Table:
        """What the structure above a storey's top and bottom applies to that below, in global axes."""
        return self.table("storey-forces")

    def storey_drifts(self) -> Table:
        """Each storey's largest and mean drift, and largest drift ratio."""
        return self.table("storey-drifts")

    def __repr__(self) -> str:
        return f"<{type(self).__name__} '{self.name}': {', '.join(self.tables)}>"

    def _repr_html_(self) -> str:
        """Only one small table is worked out for it."""
        main = next((name for name in _SUMMARIES if name in self.tables), None)
        return display.block(
            display.paragraph(f"Case {self.name}", strong=True),
            display.items("Warnings", filter(None, (self.early_end, *self.notes))),
            display.paragraph(main) + self.table(main).html(20) if main else "",
            display.paragraph(f"Tables: {', '.join(self.tables)}"),
        )


RESULT_KINDS[""] = CaseResult


def stored(case: CaseResult) -> Mapping[str, Callable[[], Quantity] | Quantity]:
    """The tables that are not derived; for one that has not been asked for, the way to get it."""
    return case._quantities


class ModalResult(CaseResult):
    """Natural modes with unit modal mass. The ``Step`` of each table is the mode's number."""

    kind = "modal"

    def _missing(self, name: str) -> str:
        if name.split("-")[0] in ("frame", "shell", "link", "chord"):
            return f"there is no table '{name}'; set element_results to true in the case"
        return super()._missing(name)

    def modes(self) -> Table:
        """Periods, and effective masses as shares of the total; rotations are about the mass centre."""
        return self.table("modes")

    @property
    def periods(self) -> Floats:
        return self.modes()["Period"]

    @property
    def frequencies(self) -> Floats:
        """In Hz."""
        return self.modes()["Frequency"]
