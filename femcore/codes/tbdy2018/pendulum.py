"""The pendulum bars (pandül) of Annex 8B, which stand for a sandwich-panel roof between its purlins."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import KW_ONLY
from typing import Annotated, Any

import numpy as np

from femcore.arrays import Floats, floats, lengths_of, unit
from femcore.assembly.selection import Selection
from femcore.errors import InputError
from femcore.model.fields import Count, Name, Names, Positive, one_of
from femcore.model.frames import Frame
from femcore.model.materials import Material
from femcore.model.model import Model
from femcore.model.record import Record, record
from femcore.model.references import check_references
from femcore.model.sections import General
from femcore.results.case import CaseResult
from femcore.results.results import Results
from femcore.results.table import Table

_WIDEST_SPACING = 2.0
"""Of the purlins, in metres (8B.1)."""
_SLIP = 0.02
"""A bar reaches Fmax when it has stretched by this share of the purlin spacing."""


@record()
class SandwichPanel(Record):
    """In millimetres and MPa, whatever the model's units. ``sheets`` is the thickness of both sheets together.

    Both formulas follow T. Öztürk's course notes on precast buildings and an unofficial copy of the annex.

    >>> round(SandwichPanel(sheets=0.9, screw=5, screws_per_metre=5, fy=255).capacity)
    12077
    """

    sheets: Positive
    screw: Positive
    screws_per_metre: Positive
    fy: Positive
    gamma: Positive = 0.67

    @property
    def capacity(self) -> float:
        """Fmax, in newtons."""
        return math.pi * self.screw * self.sheets * self.screws_per_metre * self.fy * self.gamma

    def fastener_stiffness(self, length: float, spacing: float) -> float:
        """(EA)e of a bar between purlins, in newtons. It is the course notes' formula, and not the regulation's."""
        return self.capacity * length / (_SLIP * spacing)

    @property
    def annex_stiffness(self) -> float:
        """(EA)e = 3.5·t kN of Eq. 8B.1, in newtons. The copy that was read may have lost a factor of 1000."""
        return 3500 * self.sheets


@record("roofs")
class PendulumRoof(Record):
    """The bars of the group with this name, and the force Fmax that each can take."""

    name: Name
    capacity: Positive


@record("frames", "pendulum-bars")
class PendulumBars(Record):
    """Crossed pin-ended bars between neighbouring ``purlins``, which must already be in the model.

    Their stiffness is ``EA`` if that is given, or else comes from the ``panel`` by the ``"fastener"`` or ``"annex"``
    ``formula``. Each bay has ``panels`` crosses, or as many as make the bars nearest to 45°.
    """

    name: Name
    purlins: Names
    panel: SandwichPanel | None = None
    _: KW_ONLY
    formula: Annotated[str, one_of("fastener", "annex")] = "fastener"
    EA: Positive | None = None
    capacity: Positive | None = None
    """Replaces the panel's Fmax."""
    panels: Count | None = None

    def __post_init__(self) -> None:
        if not (self.panel or (self.EA and self.capacity)):
            raise self.error("give the panel, or both EA and capacity")

    def _pairs(self, model: Model) -> list[tuple[str, Floats, float]]:
        """A name, the (2, 2, 3) ends and the spacing of each two purlins that span one bay side by side."""
        check_references(model, only=("joints", "frames", "shells", "links"))
        selection, frames = Selection(model, []), list(model.frames.values())
        purlins = [frames[row] for row in selection.find("frames", self.purlins, self)]
        ends = selection.xyz[[[selection.index["joints"][joint] for joint in purlin.joints] for purlin in purlins]]
        pairs, widest = [], _WIDEST_SPACING * model.units.metre + selection.tolerance
        for row, own in enumerate(ends):
            if math.dist(*own) <= selection.tolerance:
                raise model.error(purlins[row], "its joints are at one place; move one")
            axis = unit(own[1] - own[0])
            others = np.where((np.diff(ends, axis=1) @ axis > 0)[:, :, None], ends, ends[:, ::-1])
            gaps = (others - own).mean(axis=1)
            spacings = lengths_of(np.cross(gaps, axis))
            beside = (np.abs((others - own) @ axis).max(axis=1) <= 0.05 * math.dist(*own)) & (
                spacings > selection.tolerance
            )
            beside = np.flatnonzero(beside & (spacings <= widest))
            if not len(beside):
                raise self.error(
                    f"purlin '{purlins[row].name}' has no other beside it within {_WIDEST_SPACING:g} m (8B.1); add one"
                )
            for other in beside[beside > row]:
                between = (spacings[beside] < spacings[other]) & (
                    lengths_of(gaps[beside] - gaps[other]) < lengths_of(gaps[other])
                )
                if not between[beside != other].any():
                    pairs.append(
                        (f"{purlins[row].name}/{purlins[other].name}", np.stack((own, others[other])), spacings[other])
                    )
        return pairs

    def _stiffness(self, model: Model, length: float, spacing: float) -> float:
        if self.EA or not self.panel:
            return self.EA or 0.0
        newtons = (
            self.panel.annex_stiffness if self.formula == "annex" else self.panel.fastener_stiffness(length, spacing)
        )
        return newtons * model.units.newton

    def entries(self, model: Model) -> Iterator[Record]:
        pairs, sections = self._pairs(model), dict[str, str]()
        if self.formula == "annex" and not self.EA:
            model.notes.append(
                f"{self.label}: Eq. 8B.1 is from an unofficial copy that may lack a factor of 1000; check it"
            )
        yield PendulumRoof(self.name, self.capacity or (self.panel.capacity if self.panel else 0) * model.units.newton)
        yield Material(f"{self.name} bars", 1, 0)
        for pair, ends, spacing in pairs:
            count = self.panels or max(round(math.dist(*ends[0]) / spacing), 1)
            points = ends[:, :1] + np.linspace(0, 1, count + 1)[:, None] * (ends[:, 1:] - ends[:, :1])
            for panel in range(count):
                for mark, start, end in (
                    ("a", points[0, panel], points[1, panel + 1]),
                    ("b", points[1, panel], points[0, panel + 1]),
                ):
                    stiffness = f"{self._stiffness(model, math.dist(start, end), spacing):.10g}"
                    if stiffness not in sections:
                        sections[stiffness] = f"{self.name} bar {len(sections) + 1}"
                        yield General(sections[stiffness], f"{self.name} bars", area=float(stiffness))
                    i, j = model.place(start.tolist()), model.place(end.tolist())
                    name = f"{self.name} {pair} {panel + 1}{mark}"
                    yield Frame(
                        name,
                        i,
                        j,
                        sections[stiffness],
                        truss=True,
                        divide_at_joints=False,
                        stations=2,
                        groups=self.name,
                    )


def roof_forces(model: Model, case: CaseResult, roof: PendulumRoof) -> tuple[str, float]:
    """The bar with the largest force, and its magnitude."""
    forces, bars = case.frame_forces(), {name for name, frame in model.frames.items() if roof.name in frame.groups}
    own = forces.take(np.array([name in bars for name in forces["Frame"]]))
    worst = np.abs(own["P"]).argmax()
    return own["Frame"][worst], abs(own["P"][worst])


def pendulum_check(results: Results, cases: str | Iterable[str], D: float) -> Table:
    """D·Nmax against Fmax for each roof, in cases that have the reduced earthquake loads."""
    if not (roofs := results.model.all(PendulumRoof)):
        raise InputError("the model has no pendulum bars; add them with PendulumBars")
    rows: list[tuple[Any, ...]] = []
    for case in [cases] if isinstance(cases, str) else cases:
        rows += [(roof.name, case, *roof_forces(results.model, results[case], roof), roof.capacity) for roof in roofs]
    names, labels, bar, force, capacity = zip(*rows, strict=True)
    ratios = D * floats(force) / capacity
    columns: dict[str, Any] = {
        "Roof": names,
        "Case": labels,
        "Bar": bar,
        "Nmax": force,
        "D·Nmax": D * floats(force),
        "Fmax": capacity,
    }
    verdicts = {"Ratio": ratios, "Verdict": np.where(ratios <= 1, "passes", "FAILS")}
    return Table(columns | verdicts, dict.fromkeys(("Nmax", "D·Nmax", "Fmax"), results.units.force))
