"""What ``femcore run`` prints of its results."""

from collections.abc import Sequence

from femcore.cli.console import show
from femcore.results.case import ERRORS
from femcore.results.results import Results
from femcore.results.table import Table


def _modes(modes: Table) -> Table:
    ratios = {name: modes[name].round(4) for name in ("UX", "UY", "UZ", "RZ", "SumUX", "SumUY")}
    return Table({name: modes[name] for name in ("Mode", "Period", "Frequency")} | ratios, modes.units)


def _capacity(curve: Table) -> Table:
    """About ten steps, with the strongest and the last."""
    rows = {*range(0, len(curve), max(len(curve) // 10, 1)), len(curve) - 1, int(abs(curve["BaseShear"]).argmax())}
    return curve.select("Step", "Displacement", "BaseShear").take(sorted(rows))


def _largest_displacements(results: Results, cases: Sequence[str]) -> None:
    sizes = [abs(results[case].quantity("mesh-displacements").values[:, :, :3]).max(axis=(0, 1)) for case in cases]
    columns = {dof: [size[axis] for size in sizes] for axis, dof in enumerate(("UX", "UY", "UZ"))}
    show("Largest displacements", Table({"Case": cases, **columns}, dict.fromkeys(columns, results.units.length)), 60)


def _errors(results: Results) -> None:
    for error in ERRORS:
        if found := {name: case.facts[error] for name, case in results.items() if error in case.facts}:
            columns = {"Case": list(found), "Error": [f"{value:.1e}" for value in found.values()]}
            show(f"{error.capitalize().replace('_', ' ')}s", Table(columns), 60)


def summarise(results: Results) -> None:
    for name, case in results.items():
        if "modes" in case.tables:
            show(f"Modes of {name}", _modes(case.modes()), 40)
        if "runs" in case.tables:
            columns = ("Run", "Recording", "Angle", "Level", "Scale", "Status", "Drift", "Displacement", "BaseShear")
            show(f"Runs of {name}", case.runs().select(*columns), 60)
        if "buckling" in case.tables:
            show(f"Buckling factors of {name}", case.table("buckling").select("Mode", "Factor"), 40)
        if "capacity" in case.tables:
            show(f"Capacity curve of {name}", _capacity(case.capacity()), 40)
    if responses := [
        name
        for name, case in results.items()
        if {"modes", "buckling", "capacity"}.isdisjoint(case.tables) and "base-reactions" in case.tables
    ]:
        show("Base reactions", results.table("base-reactions", responses), 60)
        _largest_displacements(results, responses)
    _errors(results)
