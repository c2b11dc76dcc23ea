"""``python -m benchmarks.speed.growth``: how each stage's cost grows from the usual size to ten times that."""

import itertools
import tempfile
import time
import tracemalloc
import warnings
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import click
import numpy as np

import femcore as fc
from femcore.solvers.run import Run

from . import tower
from .common import Options, rectangle
from .frames import DT, Plan, ground
from .timing import peak_megabytes

USUAL, WIDER, TALLER = Plan(12, 6, 6), Plan(12, 20, 19), Plan(120, 6, 6)
TINY, TEN_THOUSAND_MEMBERS = Plan(2, 3, 3), Plan(30, 10, 10)
Costs = dict[str, float]


def _bays(plan: Plan) -> list[list[tuple[int, int]]]:
    origins = itertools.product(range(0, 6 * plan.bays_x, 6), range(0, 6 * plan.bays_y, 6))
    return [[(x, y), (x + 6, y), (x + 6, y + 6), (x, y + 6)] for x, y in origins]


def _walls(plan: Plan) -> list[list[tuple[int, int]]]:
    return [corners[:2] for corners in _bays(plan)[::9]]


def frame(plan: Plan, diaphragm: str) -> fc.Model:
    """Every member and load is a record of its own, as in an imported model."""
    model = fc.Model("kN, m").add(
        [
            fc.Material("concrete", 30e6, 0.2, unit_weight=25),
            rectangle("column", 0.6, 0.6),
            rectangle("beam", 0.3, 0.6),
        ],
        [fc.Storey("Base", 0), *(fc.Storey(f"Z{z}", z, diaphragm) for z in plan.levels()), fc.Support("Base")],
        [fc.Pattern("G", self_weight=1), fc.Static("G")],
    )
    for number, (i, j, column) in enumerate(plan.members()):
        model.add(fc.Frame(f"F{number}", i, j, "column" if column else "beam"))
        model.add([] if column else fc.LineLoad("G", f"F{number}", 5))
    return model


def building(plan: Plan) -> fc.Model:
    """With rigid floors, meshed slabs, and walls as piers."""
    model = frame(plan, "rigid").add(fc.ShellSection("slab", "concrete", 0.2), fc.ShellSection("wall", "concrete", 0.3))
    for z in plan.levels():
        for number, corners in enumerate(_bays(plan)):
            model.add(fc.Shell(f"S{z}-{number}", [(*corner, z) for corner in corners], "slab", mesh_size=3))
            model.add(fc.AreaLoad("G", f"S{z}-{number}", 2))
        for number, (a, b) in enumerate(_walls(plan)):
            panel = [(*a, z - 3), (*b, z - 3), (*b, z), (*a, z)]
            model.add(fc.Shell(f"W{z}-{number}", panel, "wall", divisions=(2, 2), groups=f"walls {number}"))
    return model.add(fc.Pier(f"P{number}", shells=f"walls {number}") for number in range(len(_walls(plan))))


def _etabs_lines(plan: Plan) -> Iterator[str]:
    """A like building as ETABS writes it."""
    yield from ('PROGRAM "ETABS" VERSION "21.0.0"', 'UNITS "KN" "M" "C"', 'DIAPHRAGM "D" TYPE RIGID')
    yield from (*(f'STORY "Z{z}" HEIGHT 3' for z in reversed(plan.levels())), 'STORY "Z0" ELEV 0')
    yield 'MATERIAL "C" SYMTYPE "Isotropic" E 3E+07 U 0.2 A 1E-05 WEIGHTPERVOLUME 25'
    yield 'FRAMESECTION "R" MATERIAL "C" SHAPE "Concrete Rectangular" D 0.6 B 0.4'
    yield 'SHELLPROP "S" PROPTYPE "Slab" MATERIAL "C" MODELINGTYPE "ShellThin" SLABTYPE "Slab" SLABTHICKNESS 0.2'
    yield 'SHELLPROP "W" PROPTYPE "Wall" MATERIAL "C" MODELINGTYPE "ShellThin" WALLTHICKNESS 0.3'
    yield from ('LOADPATTERN "G" TYPE "Dead" SELFWEIGHT 1', 'LOADCASE "G" TYPE "Linear Static" INITCOND "PRESET"')
    yield 'LOADCASE "G" LOADPAT "G" SF 1'
    storey = plan._replace(storeys=1)
    for x, y, _ in storey.joints():
        yield from (f'POINT "{x, y}" {x} {y}', f'POINTASSIGN "{x, y}" "Z0" RESTRAINT "UX UY UZ RX RY RZ"')
    for number, (i, j, column) in enumerate(storey.members()):
        yield f'LINE "L{number}" {"COLUMN" if column else "BEAM"} "{i[:2]}" "{j[:2]}" {column:d}'
        for z in plan.levels():
            yield f'LINEASSIGN "L{number}" "Z{z}" SECTION "R"'
            yield from [f'LINELOAD "L{number}" "Z{z}" TYPE "UNIFF" DIR "GRAV" LC "G" FVAL 5'] * (not column)
    for number, (a, b, c, d) in enumerate(_bays(plan)):
        yield f'AREA "F{number}" FLOOR 4 "{a}" "{b}" "{c}" "{d}" 0 0 0 0'
        for z in plan.levels():
            yield f'AREAASSIGN "F{number}" "Z{z}" SECTION "S" DIAPH "D"'
            yield f'AREALOAD "F{number}" "Z{z}" TYPE "UNIFF" DIR "GRAV" LC "G" FVAL 2'
    for number, (a, b) in enumerate(_walls(plan)):
        yield f'AREA "W{number}" PANEL 4 "{a}" "{b}" "{b}" "{a}" 1 1 0 0'
        yield from (f'AREAASSIGN "W{number}" "Z{z}" SECTION "W" PIER "P{number}"' for z in plan.levels())


def _timed(costs: Costs, stage: str, work: Callable[[], Any]) -> Any:
    began, result = time.process_time(), work()
    costs[stage] = time.process_time() - began
    return result


def stage_costs(plan: Plan, folder: Path) -> Costs:
    """Seconds of processor time."""
    costs: Costs = {}
    model = _timed(costs, "build", lambda: building(plan))
    (folder / "model.e2k").write_text("\n".join([*_etabs_lines(plan), "END"]), encoding="utf-8")
    for path in (folder / "model.toml", folder / "model.s2k"):
        _timed(costs, f"write {path.suffix}", lambda path=path: model.save(path))  # type: ignore[misc]
    for path in (folder / "model.toml", folder / "model.s2k", folder / "model.e2k"):
        _timed(costs, f"read {path.suffix}", lambda path=path: fc.read(path))  # type: ignore[misc]
    run = _timed(costs, "mesh and number", lambda: Run(model))
    structure = run.structure()
    _timed(costs, "assemble", lambda: (structure.assembled, structure.load("G"), structure.masses()))
    _timed(costs, "solve (not linear)", lambda: run.run_case(model.cases["G"]))
    result = run.results["G"]
    _timed(costs, "recover", lambda: [result.table(name) for name in result.tables])
    _timed(costs, "save results", lambda: run.finish().save(folder / "results.h5"))
    return costs


def history_costs(steps: int, folder: Path) -> Costs:
    """With every envelope, and every joint's steps streamed to disk."""
    costs: Costs = {}
    record = fc.TimeSeries("X", np.resize(ground(1000, 1), steps + 1), dt=DT, unit="model")
    model = frame(Plan(6, 3, 3), "rigid").add(record, fc.Modal(modes=12))
    for name, kind in (("modal history", fc.ModalHistory), ("direct history", fc.DirectHistory)):
        model.add(kind(name, {"X": "X"}, keep="displacements", damping=fc.Damping(mass=0.4)))
        _timed(costs, name, lambda name=name: model.run(name, folder / "history.h5"))  # type: ignore[misc]
        tracemalloc.start()
        model.run(name, folder / "history.h5")
        costs[f"{name}, peak MB"] = tracemalloc.get_traced_memory()[1] / 2**20
        tracemalloc.stop()
    return costs


def spectrum_seconds(plan: Plan, modes: int) -> Costs:
    """By the clock, with no rigid floors."""
    model = frame(plan, "none").add(
        fc.Modal(modes=modes),
        fc.TabulatedSpectrum("S", [0, 0.5, 10], [1, 1, 0.05]),
        fc.ResponseSpectrum("E", {"X": "S", "Y": "S"}),
    )
    began, result = time.perf_counter(), model.run("E")["E"]
    solved = time.perf_counter()
    for name in result.tables:
        result.table(name)
    return {f"{modes} modes": solved - began, "every table of the spectrum case": time.perf_counter() - solved}


def _show(title: str, usual: Costs, **larger: Costs) -> None:
    click.echo(f"\n{title:34}{'usual':>8}" + "".join(f"{name:>10}{'ratio':>7}" for name in larger))
    for stage, cost in usual.items():
        cells = (f"{costs[stage]:10.2f}{costs[stage] / cost:7.1f}" for costs in larger.values())
        click.echo(f"{stage:34}{cost:8.2f}{''.join(cells)}")


@click.command()
@click.option("--million", is_flag=True, help="Instead, find the modes of the tower with a million equations.")
def main(million: bool) -> None:
    """Time each stage on a building of 1,596 members and 480 shells, and on ones ten times as wide and as tall."""
    if million:
        tower.on_femcore(Options(warm_up=True))
        began, answers = time.perf_counter(), tower.on_femcore(Options(mesh=0.5))
        click.echo(f"{answers['dofs']} equations, T1 = {answers['periods'][0]:.4f} s")
        click.echo(f"{time.perf_counter() - began:.1f} s, peak {peak_megabytes() or float('nan'):.0f} MB")
        return
    with tempfile.TemporaryDirectory() as name, warnings.catch_warnings(action="ignore", category=fc.FemcoreWarning):
        folder = Path(name)
        usual, wider, taller = [stage_costs(plan, folder) for plan in (TINY, USUAL, WIDER, TALLER)][1:]
        _show("Processor seconds", usual, wider=wider, taller=taller)
        usual, longer = [history_costs(steps, folder) for steps in (10, 4000, 40_000)][1:]
        _show("Histories of 4,000 steps", usual, longer=longer)
    spectrum_seconds(Plan(4, 4, 4), 12)
    click.echo(f"\nSeconds for {len(list(TEN_THOUSAND_MEMBERS.members()))} members")
    for stage, seconds in spectrum_seconds(TEN_THOUSAND_MEMBERS, 500).items():
        click.echo(f"{stage:34}{seconds:8.2f}")


if __name__ == "__main__":
    main()
