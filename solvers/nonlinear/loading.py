"""Loads that are applied in full: at once, or in stages of construction."""

from collections.abc import Iterator

import numpy as np

from femcore.assembly.mesh import Mesh
from femcore.assembly.nonlinear.behaviour import Action
from femcore.assembly.nonlinear.stages import ELEMENTS, Chosen, apply_change, chosen, everything, standing_nodes
from femcore.assembly.selection import TABLES
from femcore.errors import AnalysisError, UnsupportedError
from femcore.model.groups import Objects
from femcore.model.nonlinear_cases import NonlinearStatic, Stage, Staged
from femcore.solvers.nonlinear.building import structure_of
from femcore.solvers.nonlinear.course import Course, Step, march
from femcore.solvers.run import Run, check


@march.register
def _loaded(case: NonlinearStatic, course: Course) -> Iterator[Step]:
    statics = course.statics(Action(case.factors, course.shaken(case.acceleration)))
    count, every = course.steps_for(statics.system, case.steps), case.keep == "all"
    yield course.step("0", 0.0, every)
    for step in range(1, count + 1):
        statics.advance(step / count)
        yield course.step(str(step) if every or step < count else "", step / count, every or step == count)


def all_stages(case: Staged, mesh: Mesh) -> list[Stage]:
    """What lies below the first storey or above the last is built with it."""
    levels, storeys = mesh.model.levels(), []
    if case.by_storey is not None:
        if len(levels) < 2:
            raise mesh.model.error(case, "by_storey needs storeys; add them")
        for index, level in enumerate(levels[1:], 1):
            built = chosen(
                mesh, [below.name for below in levels[: index + 1]] if index < len(levels) - 1 else ["ALL"], case
            )
            names = {table: mesh.selection.names(table, built[table]) for table in ELEMENTS}
            storeys.append(Stage(level.name, add=Objects(**names), loads_on_added=case.by_storey))
    return [*storeys, *case.stages]


def _refuse_lost_loads(course: Course, removed: Chosen) -> None:
    """Loads that these objects have passed to others are no longer known to be theirs."""
    mesh, ways = course.run.mesh, course.built.structure.variant.surface_loads.ways
    heavy = np.array([section.weight > 0 for section in mesh.links.sections], bool)
    for name in (
        *mesh.surfaces.names[removed["shells"] & (ways != "none")],
        *mesh.links.names[removed["links"] & heavy],
    ):
        raise UnsupportedError(
            f"'{name}' has passed its load to others, so cannot be removed; give it transfer 'none', or no weight"
        )


def _build(course: Course, stage: Stage) -> Action:
    mesh, case, built = course.run.mesh, course.case, course.built
    removed, added = chosen(mesh, stage.remove, case), chosen(mesh, stage.add, case)
    model, gone = (
        built.model.copy() if stage.changes else built.model,
        {t: removed[t] & built.objects[t] for t in removed},
    )
    if any(gone[table].any() for table in ELEMENTS):
        _refuse_lost_loads(course, gone)
    left = {table: built.objects[table] & ~removed[table] for table in ELEMENTS}
    objects = {table: left[table] | added[table] for table in ELEMENTS}
    if any((gone[table] & added[table]).any() for table in ELEMENTS):
        raise course.run.model.error(case, f"stage '{stage.name}' both removes and adds an object; use two stages")
    objects["joints"] = standing_nodes(mesh, objects)[: mesh.joint_count]
    new = {table: objects[table] & ~built.objects[table] for table in objects}
    for change in stage.changes:
        apply_change(mesh, model, change, case)
    partial = [
        (stage.loads_on_added, new),
        *((part.loads, chosen(mesh, part.on, case, TABLES)) for part in stage.partial_loads),
    ]
    structure, factors = structure_of(course.run, model, objects, built.modifiers, partial)
    course.built = built._replace(model=model, objects=objects, structure=structure)
    return Action({**stage.loads, **factors})


@march.register
def _staged(case: Staged, course: Course) -> Iterator[Step]:
    if case.after is None:
        course.built = course.built._replace(objects=everything(course.run.mesh, False))
    stages = all_stages(case, course.run.mesh)
    for index, stage in enumerate(stages):
        try:
            statics = course.statics(_build(course, stage))
            for factor in np.linspace(0, 1, course.steps_for(statics.system, case.steps) + 1)[1:]:
                statics.advance(factor)
        except AnalysisError as error:
            raise type(error)(f"in stage '{stage.name}', {error}") from None
        yield course.step(stage.name, (index + 1) / len(stages))


@check.register
def _check(case: Staged, run: Run) -> None:
    model = run.model.copy()
    for stage in all_stages(case, run.mesh):
        for names in (stage.add, stage.remove):
            chosen(run.mesh, names, case)
        for part in stage.partial_loads:
            chosen(run.mesh, part.on, case, TABLES)
        for change in stage.changes:
            apply_change(run.mesh, model, change, case)
