"""Which plots a page has."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import TypeAlias

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from femcore import plots
from femcore.codes.assessment import PLACES, Assessment
from femcore.comparison.findings import Comparison
from femcore.errors import InputError
from femcore.model.cases import ResponseSpectrum, Static
from femcore.model.model import Model
from femcore.model.nonlinear_cases import Pushover
from femcore.model.spectra import Spectrum
from femcore.plots.drift_checks import second_order
from femcore.report.blocks import Block, Notes
from femcore.report.cells import NOISE
from femcore.report.extremes import peak
from femcore.report.pictures import picture
from femcore.results.case import CaseResult, stored
from femcore.results.hdf5 import OnDisk
from femcore.results.quantity import Layout, Quantity
from femcore.results.results import Results, with_unfinished
from femcore.results.table import Table

Panel: TypeAlias = Callable[..., Axes]
"""A plot that lacks only its ``ax``."""
_WIDTH, _HEIGHT = 7.2, 3.2
"""In inches: the width of a printed page."""
_FEW_FRAMES = 30
"""With more, a diagram of the whole structure cannot be read."""
_MOST_VALUES, _MOST_SERIES = 20_000_000, 3


def _row(caption: str, *panels: Panel, height: float = _HEIGHT, wide: bool = False) -> Block:
    """Plots side by side. One that cannot be drawn costs the page only that figure."""
    figure = Figure((_WIDTH if wide or len(panels) > 1 else 0.68 * _WIDTH, height), layout="constrained")
    try:
        for panel, ax in zip(panels, figure.subplots(1, len(panels), squeeze=False)[0], strict=True):
            panel(ax=ax)
    except InputError as error:
        return Notes(caption, [f"The figure is left out: {error}"])
    return picture(caption, figure)


def _profile_height(table: Table) -> float:
    return float(np.clip(2.2 + 0.1 * len(set(table["Storey"])), 2.8, 4.6))


def _view(results: Results, case: CaseResult, mode: int) -> str | None:
    """A building of many storeys is clearest from the side to which the mode moves."""
    if "modes" not in case.tables or len(results.model.levels()) < 4:
        return None
    shares = {view: case.table("modes")[name][mode] for view, name in (("xz", "UX"), ("yz", "UY"), ("plan", "RZ"))}
    return next((view for view, share in shares.items() if share > max(0.05, 0.8 * sum(shares.values()))), None)


def _shapes(results: Results, case: CaseResult) -> Iterator[Block]:
    count = min(len(case.quantity("mesh-displacements").steps), 3)
    if count:
        panels = (partial(plots.mode, results, n + 1, case.name, view=_view(results, case, n)) for n in range(count))
        yield _row("The first modes", *panels)
    if "modes" in case.tables and count > 2:
        yield _row("Effective masses", partial(plots.table, case.table("modes")), height=2.6)


def _sways(case: CaseResult) -> bool:
    if (
        not {"storey-drifts", "storey-forces"} <= set(case.tables)
        or len(case.quantity("storey-drifts").layout.rows) < 2
    ):
        return False
    forces = peak(case.quantity("storey-forces").values, (0, 1))
    return bool(forces[:2].max() > 1e-3 * forces[2])


def _profiles(case: CaseResult) -> Block:
    steps = list(case.quantity("storey-drifts").steps)
    if case.kind == "nonlinear":
        steps = [steps[int(peak(case.quantity("storey-drifts").values, (1, 2)).argmax())]]
    drifts, forces = (case.table(name).where(Step=steps[-2:]) for name in ("storey-drifts", "storey-forces"))
    panels = (partial(plots.storey_profile, table) for table in (drifts, forces))
    return _row("Storey drift ratios and shears", *panels, height=_profile_height(drifts))


def _largest_series(case: CaseResult, name: str) -> Table:
    """The one row of a table of steps in which its first kind of component is largest."""
    whole = case.quantity(name)
    dimensions = list(whole.layout.components.values())
    alike = [index for index, dimension in enumerate(dimensions[:3]) if dimension == dimensions[0]]
    row = [int(peak(whole.values[:, :, alike], (0, 2)).argmax())]
    layout = Layout(whole.layout.rows.take(row), whole.layout.components, whole.layout.step_name)
    return Quantity(layout, whole.steps, whole.values[:, row]).table(case.name, case.units)


def _fits(case: CaseResult, name: str) -> bool:
    source = stored(case)[name]
    whole = source if isinstance(source, OnDisk) else case.quantity(name)
    return 0 < len(whole.steps) * whole.layout.size <= _MOST_VALUES


def _series(case: CaseResult) -> Iterator[Block]:
    kept = [name for name in stored(case) if name.endswith(("-history", "-sweep")) and _fits(case, name)]
    for name in kept[:_MOST_SERIES]:
        table = _largest_series(case, name)
        shown = [axis for axis in ("FX", "FY") if name == "base-reactions-history" and np.ptp(table[axis]) > NOISE]
        yield _row(
            f"Largest of the kept {name.rpartition('-')[0]}", partial(plots.table, table, *shown), height=2.3, wide=True
        )
    if "energy" in case.tables and _fits(case, "energy"):
        yield _row("Energy", partial(plots.energy, case), height=2.3, wide=True)


def _spectra(results: Results, record: ResponseSpectrum) -> Block:
    spectra = [results.model.named(Spectrum)[name] for name in dict.fromkeys(load.spectrum for load in record.loads)]
    modal = results.get(record.prerequisites(results.model)[0])
    periods = modal.periods[:6] if modal else ()
    return _row("Spectrum, before any scale factor", partial(plots.spectrum, *spectra, periods=periods), height=2.7)


def _pushed_view(model: Model, case: str) -> str | None:
    """The hinges of many members hide each other in 3D. From the side, the worst lie on top."""
    record = model.cases.get(case)
    if isinstance(record, Pushover) and len(model.frames) > 4 * _FEW_FRAMES:
        return {"X": "xz", "Y": "yz"}.get(record.direction)
    return None


def _pushed(results: Results, case: CaseResult) -> Iterator[Block]:
    if "capacity" in case.tables:
        yield _row("Capacity curve", partial(plots.capacity, case))
    if "hinges" in case.tables and case.kind != "suite":
        hinges = case.quantity("hinges")
        if hinges.values[..., list(hinges.layout.components).index("State")].any():
            view = _pushed_view(results.model, case.name)
            yield _row("Hinges", partial(plots.hinges, results, case.name, view=view), height=3.8)


def case_figures(results: Results, case: CaseResult) -> Iterator[Block]:
    record, drawable = results.model.cases.get(case.name), "mesh-joints" in results.model_tables
    results = results if case.name in results else with_unfinished(results, [case.name])
    if case.kind in ("modal", "buckling"):
        yield from _shapes(results, case)
        return
    if isinstance(record, ResponseSpectrum):
        yield _spectra(results, record)
    if isinstance(record, Static) and 0 < len(results.model.frames) <= _FEW_FRAMES:
        shape, moments = partial(plots.deformed, results, case.name), partial(plots.frame_forces, results, case.name)
        yield _row("Deformed shape and bending moments", shape, moments)
    yield from _pushed(results, case) if drawable else ()
    yield from _series(case)
    if case.kind == "suite" and len(case.facts["levels"]) > 1:
        runs = case.table("runs").select("Recording", "Angle", "Intensity", "Drift")
        yield _row("Incremental dynamic analysis", partial(plots.table, runs, "Intensity", x="Drift", marker="o"))
    if _sways(case):
        yield _profiles(case)


def assessment_figures(assessment: Assessment) -> Iterator[Block]:
    tables = assessment.results.model_tables
    if PLACES in tables:
        yield _row("Each member in its worst state", partial(plots.damage, assessment), height=3.8)
    pushes = dict.fromkeys(tables["capacity"]["Direction"]) if "capacity" in tables else {}
    for axis in dict.fromkeys(name.lstrip("+-") for name in pushes):
        curve = partial(plots.capacity, assessment, direction=[name for name in pushes if name.lstrip("+-") == axis])
        yield _row(f"Capacity and demand in {axis}", curve, partial(curve, modal=True), height=2.9)
    drifting = (tables.get(name, Table({})) for name in ("drifts", "ends", "storeys"))
    storeys = next((own for own in drifting if {"Drift", "DriftCheck", "Worst"} & set(own.columns)), None)
    if storeys and len(set(storeys["Storey"])) > 1:
        drawn = [plots.drifts, second_order] if "Theta" in storeys.columns else [plots.drifts]
        panels = (partial(plot, assessment) for plot in drawn)
        yield _row("The storeys, with any limits", *panels, height=_profile_height(storeys))


def comparison_figures(comparison: Comparison) -> Iterator[Block]:
    if comparison.found:
        height = 1.2 + 0.25 * len({found.quantity for found in comparison.found})
        yield _row("Deviations against the tolerance", partial(plots.comparison, comparison), height=height, wide=True)
    for case in comparison.modes:
        yield _row(f"Modes of {case}", partial(plots.compared_periods, comparison, case), height=2.7)
