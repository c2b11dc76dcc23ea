"""The matrices of elements and of structures, dense and with labelled rows."""

import warnings
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy.linalg

from femcore.api import Model
from femcore.arrays import Floats, Ints, floats, ints
from femcore.assembly.family import Family
from femcore.assembly.shells.family import Shells
from femcore.assembly.structure import Structure
from femcore.errors import FemcoreWarning, InputError, MechanismError, unknown
from femcore.model.cases import Modal
from femcore.model.damping import Damping
from femcore.model.fields import DOFS, LOCAL_DOFS
from femcore.model.masses import MassSource
from femcore.results.table import Table
from femcore.solvers.modal import natural_modes
from femcore.solvers.registry import Run

_MOST_ROWS = 3000
_NOISE = 1e-12
_TABLES = ("frames", "shells", "links")


@dataclass(frozen=True, eq=False)
class Matrix:
    """``values`` with a label, such as ``"B UX"``, for each row and column. numpy takes it as an array."""

    values: Floats
    rows: list[str]
    columns: list[str]

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Floats:
        return np.array(self.values, dtype, copy=copy)

    def __getitem__(self, labels: tuple[str, str]) -> float:
        """One entry, as ``K["B UX", "B RY"]``."""
        if not isinstance(labels, tuple) or len(labels) != 2:
            raise InputError("give the labels of a row and a column, or index the matrix's values")
        for label, known in zip(labels, (self.rows, self.columns), strict=True):
            if label not in known:
                raise InputError(unknown("label", label, known))
        return float(self.values[self.rows.index(labels[0]), self.columns.index(labels[1])])

    def table(self) -> Table:
        """To export it, or to pick from it."""
        shown = np.where(np.abs(self.values) > _NOISE * np.abs(self.values).max(initial=0), self.values, 0.0)
        return Table({"Row": self.rows, **dict(zip(self.columns, shown.T, strict=True))})

    def __repr__(self) -> str:
        return repr(self.table())

    def _repr_html_(self) -> str:
        return self.table()._repr_html_()


@dataclass(frozen=True, eq=False)
class Matrices:
    """Stiffness, mass and damping on the same rows. After a condensation, ``T`` gives the old rows from the new."""

    K: Matrix
    M: Matrix
    C: Matrix
    T: Matrix | None = None

    def _picked(self, names: Iterable[str]) -> Ints:
        spellings = [(label, *label.rsplit(" ", 1)) for label in self.K.rows]
        picked = set()
        for name in names:
            if not (found := [row for row, known in enumerate(spellings) if name in known]):
                raise InputError(unknown("row", name, self.K.rows))
            picked.update(found)
        return ints(sorted(picked))

    def condensed(self, keep: str | Sequence[str] | None = None) -> "Matrices":
        """On the rows to ``keep``, by default those with mass, while the others follow statically (Guyan, 1965).

        Name them by label, by joint or by direction. It is exact in dynamics if the others have no mass or damping.
        """
        K, labels = self.K.values, self.K.rows
        names = [keep] if isinstance(keep, str) else keep
        kept = np.flatnonzero(self.M.values.diagonal() > 0) if names is None else self._picked(names)
        if not len(kept):
            raise InputError("no row is kept; give the model mass, or name the rows to keep")
        others = np.setdiff1d(np.flatnonzero(K.diagonal() != 0), kept)
        T = np.eye(len(K))[:, kept]
        T[others] = -_solved(K[np.ix_(others, others)], K[np.ix_(others, kept)])
        new = [labels[row] for row in kept]
        K, M, C = (T.T @ matrix.values @ T for matrix in (self.K, self.M, self.C))
        return _labelled(new, K, M, C, Matrix(T, labels, new))

    def __repr__(self) -> str:
        shown = {"K": self.K, "M": self.M, "C": self.C}
        return "\n\n".join(f"{name}\n{matrix!r}" for name, matrix in shown.items() if matrix.values.any())


def _labelled(labels: list[str], K: Floats, M: Floats, C: Floats, T: Matrix | None = None) -> Matrices:
    return Matrices(Matrix(K, labels, labels), Matrix(M, labels, labels), Matrix(C, labels, labels), T)


def _solved(stiffness: Floats, loads: Floats) -> Floats:
    scale = 1 / np.sqrt(np.abs(stiffness.diagonal()))[:, None]
    roots, vectors = np.linalg.eigh(scale * stiffness * scale.T)
    if len(roots) and roots[0] < _NOISE * roots[-1]:
        raise MechanismError("with the kept rows held, the others can still move freely; keep more, or add supports")
    return floats(scale * (vectors / roots @ (vectors.T @ (scale * loads))))


def _warn(structure: Structure) -> None:
    for note in structure.mesh.notes:
        warnings.warn(note, FemcoreWarning, stacklevel=3)


def _modal_damping(structure: Structure, damping: Damping, mass_source: str | None) -> Floats:
    """M·Φ·diag(2ζω)·Φᵀ·M over all the modes, for the part of each ratio that is not Rayleigh's."""
    modes = natural_modes(structure, Modal(modes=structure.equations.free, mass_source=mass_source), [])
    basis = modes.inertia.matrix @ modes.shapes
    return floats(basis * modes.rates_beyond_rayleigh(damping) @ basis.T)


def matrices(
    model: Model, damping: float | Damping = 0.0, *, modifiers: str | None = None, mass_source: str | None = None
) -> Matrices:
    """K, M and C of a model, on the rows of ``model.assemble()``. C has the dashpots, and ``damping`` in every mode."""
    structure = Run(model).structure(modifiers)
    free = structure.equations.free
    if free > _MOST_ROWS:
        raise InputError(f"{free} equations are too many for dense matrices; model.assemble() has the sparse ones")
    sparse = structure.stiffness_matrix(), structure.masses(mass_source).matrix, structure.dashpots
    K, M, C = (matrix[:free, :free].toarray() for matrix in sparse)
    damping = damping if isinstance(damping, Damping) else Damping(damping)
    C = C + damping.mass * M + damping.stiffness * K
    if damping.needs_modes:
        C += _modal_damping(structure, damping, mass_source)
    _warn(structure)
    return _labelled([" ".join(structure.equations.label(row)) for row in range(free)], K, M, C)


def _elements(structure: Structure, name: str, table: str | None) -> list[tuple[Family, int]]:
    if table not in (None, *_TABLES):
        raise InputError(unknown("table", table, _TABLES))
    names = {kind: structure.mesh.selection.index[kind] for kind in _TABLES if table in (None, kind)}
    tables = [kind for kind, known in names.items() if name in known]
    if not tables:
        raise InputError(unknown("object", name, [each for known in names.values() for each in known]))
    if len(tables) > 1:
        raise InputError(f"'{name}' is among the {' and the '.join(tables)}; choose one with table='{tables[0]}'")
    families = [family for family in structure.families if family.table == tables[0]]
    owner = names[tables[0]][name]
    return [(family, int(row)) for family in families for row in np.flatnonzero(family.owner == owner)]


def _axes(structure: Structure, family: Family, row: int) -> Floats:
    if isinstance(family, Shells):
        return floats(family.axes[row])
    mesh = structure.mesh
    return floats(mesh.frames.axes[row] if family.table == "frames" else mesh.links.axes[family.owner[row]])


def _own_matrices(family: Family, row: int, consistent: bool) -> list[Floats]:
    source, stiffness, dashpots = MassSource(), family.stiffness(), family.damping()
    K = stiffness.values[stiffness.which[row]]
    spread = family.consistent_mass(source) if consistent else None
    if consistent and spread is None:
        raise InputError(f"the mass of {family.table} is always lumped; leave out 'consistent'")
    lumped = np.diag(np.outer(family.lumped_mass(source)[row], (1, 1, 1, 0, 0, 0)).ravel())
    C = np.zeros(K.shape) if dashpots is None else dashpots.values[dashpots.which[row]]
    return [K, lumped if spread is None else spread[row], C]


def element_matrices(
    model: Model,
    name: str,
    element: int | None = None,
    *,
    local: bool = False,
    consistent: bool = False,
    table: str | None = None,
) -> Matrices:
    """Those of a frame, shell or link, or of its ``element`` with that number, counted from 1.

    In global axes they have the model's active directions, and in ``local`` ones all six.
    """
    structure = Run(model).structure()
    found = _elements(structure, str(name), table)
    if not found:
        raise InputError(f"'{name}' only carries load, and has no element")
    if element not in range(1, len(found) + 1) and (element is not None or len(found) > 1):
        raise InputError(f"'{name}' has {len(found)} elements; give the number of one, from 1")
    family, row = found[(element or 1) - 1]
    joints = structure.mesh.names[family.nodes[row]]
    shown = np.tile(np.isin(DOFS, DOFS if local else model.settings.active), len(joints))
    turn = scipy.linalg.block_diag(*[_axes(structure, family, row) if local else np.eye(3)] * 2 * len(joints))[shown]
    labels = np.array([f"{joint} {dof}" for joint in joints for dof in (LOCAL_DOFS if local else DOFS)])[shown]
    K, M, C = (turn @ matrix @ turn.T for matrix in _own_matrices(family, row, consistent))
    _warn(structure)
    return _labelled(labels.tolist(), K, M, C)
