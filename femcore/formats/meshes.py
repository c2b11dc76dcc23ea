"""Frame and shell meshes from the formats that meshio reads."""

import contextlib
import io
import re
import tempfile
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, TypeVar

import meshio
import numpy as np

from femcore import limits
from femcore.errors import InputError, unknown
from femcore.files import PathLike, read_text
from femcore.model.frames import Frame
from femcore.model.joints import Joint
from femcore.model.model import Model
from femcore.model.shells import Shell

_Model = TypeVar("_Model", bound=Model)
_DIMENSIONS = {"vertex": 0, "line": 1, "triangle": 2, "quad": 2}
READABLE = (".msh", ".vtu", ".vtk", ".xdmf", ".xmf", ".med", ".mesh", ".bdf", ".nas", ".inp")
"""Several of meshio's other readers never return from a file that is cut short."""
_UNGROUPED = ("", "FRAME", "SHELL")


def is_mesh(path: PathLike) -> bool:
    return Path(path).suffix.lower() in meshio.extension_to_filetypes


def _read_gmsh(path: PathLike) -> Any:
    """meshio takes Gmsh's text files only as plain UTF-8."""
    text = read_text(path)
    if not re.match(r"\s*\$MeshFormat\s+\S+\s+0\s", text):
        return meshio.read(path, "gmsh")
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "plain.msh").write_bytes(text.lstrip().encode())
        return meshio.read(Path(folder, "plain.msh"), "gmsh")


def _load(path: PathLike) -> Any:
    if not Path(path).is_file():
        raise InputError(f"cannot read {path}: there is no such file; check the path")
    if Path(path).suffix.lower() not in READABLE:
        raise InputError(f"cannot read {path}: a mesh ends in {', '.join(READABLE)}; use 'meshio convert' on it")
    limits.FILE_BYTES.check(Path(path).stat().st_size, path)
    try:
        # meshio prints its complaints and exits, and its readers raise whatever a damaged file leads them to.
        with contextlib.redirect_stdout(io.StringIO()), contextlib.redirect_stderr(io.StringIO()) as complaints:
            mesh = _read_gmsh(path) if Path(path).suffix.lower() == ".msh" else meshio.read(path)
    except (Exception, SystemExit):
        raise InputError(
            f"{Path(path).name} is damaged, or is not the mesh format that its name says; export it again"
        ) from None
    if "not closed" in complaints.getvalue() or not any(len(block.data) for block in mesh.cells):
        raise InputError(f"{Path(path).name} has no elements, or is cut short; mesh it and export it again")
    return mesh


def _cell_groups(mesh: Any, block: int) -> list[list[str]]:
    """The names of each cell's sets and Gmsh physical groups."""
    cells = mesh.cells[block]
    groups: list[list[str]] = [[] for _ in cells.data]
    for name, rows in mesh.cell_sets.items():
        if not name.startswith("gmsh:") and block < len(rows) and rows[block] is not None:
            for row in rows[block]:
                groups[row].append(name)
    if "gmsh:physical" in mesh.cell_data:
        names = {
            int(tag): name for name, (tag, dimension) in mesh.field_data.items() if dimension == _DIMENSIONS[cells.type]
        }
        for own, tag in zip(groups, mesh.cell_data["gmsh:physical"][block].tolist(), strict=True):
            if tag and not own:
                own.append(names.get(tag, f"{('point', 'curve', 'surface')[_DIMENSIONS[cells.type]]} {tag}"))
    return groups


def _cells(mesh: Any, source: str) -> Iterator[tuple[tuple[int, ...], list[str]]]:
    """Each cell once, with all its groups; Gmsh's older format repeats a cell for each."""
    found: dict[frozenset[int], tuple[tuple[int, ...], list[str]]] = {}
    for block, cells in enumerate(mesh.cells):
        if cells.type not in _DIMENSIONS:
            raise InputError(
                f"{source} has {cells.type} cells; mesh it with first-order lines, triangles and quadrilaterals"
            )
        limits.ELEMENTS.check(len(cells.data), source)
        if len(cells.data) and not 0 <= cells.data.min() <= cells.data.max() < len(mesh.points):
            raise InputError(f"{source} has a cell with a point that it does not list; export it again")
        for points, groups in zip(cells.data.tolist(), _cell_groups(mesh, block), strict=True):
            found.setdefault(frozenset(points), (tuple(points), []))[1].extend(groups)
    return iter(found.values())


def read_mesh(path: PathLike, model: _Model, sections: Mapping[str, str] | None) -> _Model:
    """Joints are numbered from 1 in the file's order, and so are the elements. A group holds its cells' joints too."""
    mesh, source = _load(path), Path(path).name
    joint_groups: dict[int, dict[str, None]] = {}
    elements: list[Frame | Shell] = []
    for points, groups in _cells(mesh, source):
        for point in points:
            joint_groups.setdefault(point, {}).update(dict.fromkeys(groups))
        chosen = (
            [sections[name] for name in [*groups, "ALL"] if name in sections]
            if sections
            else [*groups, _UNGROUPED[min(len(points), 3) - 1]]
        )
        name, joints = str(len(elements) + 1), [str(point + 1) for point in points]
        if chosen and len(points) == 2:
            elements.append(Frame(name, joints[0], joints[1], chosen[0], groups=groups))
        elif chosen and len(points) > 2:
            elements.append(Shell(name, joints, chosen[0], groups=groups))
    for group, rows in mesh.point_sets.items():
        for point in np.asarray(rows).tolist():
            joint_groups.setdefault(point, {})[group] = None
    known = sorted({group for groups in joint_groups.values() for group in groups})
    for name in set(sections or ()) - {*known, "ALL"}:
        raise InputError(f"{source}: {unknown('group', name, known)}")
    model.add(
        (
            Joint(str(point + 1), *mesh.points[point], groups=list(joint_groups[point]))
            for point in sorted(joint_groups)
        ),
        origin=source,
    )
    return model.add(elements, origin=source)
