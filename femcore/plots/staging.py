"""What stands in a case of staged construction, or in one that comes after it."""

from femcore.assembly.mesh import Mesh
from femcore.assembly.nonlinear.stages import ELEMENTS, Chosen, chosen, everything
from femcore.model.cases import Case
from femcore.model.model import Model
from femcore.model.nonlinear_cases import Staged
from femcore.solvers.nonlinear.loading import all_stages


def _lineage(model: Model, name: str | None) -> list[Case]:
    """The case, after those whose state it starts from."""
    if name is None or (case := model.cases.get(name)) is None:
        return []
    return [*_lineage(model, getattr(case, "after", None) or getattr(case, "modal", None)), case]


def standing(model: Model, name: str, step: object) -> Chosen | None:
    """At the end of one step of a case; None if no stage comes into it."""
    if not (staged := [case for case in _lineage(model, name) if isinstance(case, Staged)]):
        return None
    mesh = Mesh(model)
    objects = everything(mesh, staged[0].after is not None)
    for case in staged:
        for stage in all_stages(case, mesh):
            removed, added = chosen(mesh, stage.remove, case), chosen(mesh, stage.add, case)
            objects = {table: objects[table] & ~removed[table] | added[table] for table in ELEMENTS}
            if (case.name, stage.name) == (name, step):
                return objects
    return objects
