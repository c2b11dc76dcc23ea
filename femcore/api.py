"""The functions and classes that tie the layers together for users."""

import warnings
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from femcore.codes import pier_sections
from femcore.codes.assessment import Assessment
from femcore.codes.procedure import Procedure, chosen_procedure
from femcore.codes.ryteie2019 import assessment as ryteie2019_assessment
from femcore.codes.tbdy2018 import assessment as tbdy2018_assessment
from femcore.codes.tbdy2018 import design as tbdy2018_design
from femcore.codes.tbdy2018 import lateral as tbdy2018_lateral
from femcore.codes.tbdy2018 import laws as tbdy2018_laws
from femcore.codes.tbdy2018 import pendulum
from femcore.codes.tbdy2018 import spectrum as tbdy2018_spectrum
from femcore.codes.tdy2007 import design as tdy2007_design
from femcore.codes.tdy2007 import lateral as tdy2007_lateral
from femcore.codes.tdy2007 import laws as tdy2007_laws
from femcore.codes.tdy2007 import spectrum as tdy2007_spectrum
from femcore.codes.tdy2007.existing import records as tdy2007_existing
from femcore.errors import FemcoreWarning, InputError
from femcore.files import PathLike
from femcore.formats.records import function as record_function
from femcore.formats.sheets import holds_sheets
from femcore.model import (
    constraints,
    cuts,
    devices,
    grid_shells,
    hinges,
    histories,
    laws,
    loads,
    masses,
    model,
    nonlinear_cases,
    reinforcement,
    ritz,
    steady_state,
    steel_shapes,
    suites,
    unsupported,
)
from femcore.model.document import from_document
from femcore.results.results import Results, early_ends

if TYPE_CHECKING:
    from femcore.comparison.findings import Comparison
    from femcore.solvers.assembled import Assembled

RECORD_MODULES = (
    constraints,
    cuts,
    devices,
    grid_shells,
    hinges,
    laws,
    histories,
    record_function,
    ritz,
    steady_state,
    suites,
    loads,
    masses,
    nonlinear_cases,
    reinforcement,
    steel_shapes,
    unsupported,
    pendulum,
    pier_sections,
    ryteie2019_assessment,
    tbdy2018_assessment,
    tbdy2018_design,
    tbdy2018_lateral,
    tbdy2018_laws,
    tbdy2018_spectrum,
    tdy2007_design,
    tdy2007_existing,
    tdy2007_lateral,
    tdy2007_laws,
    tdy2007_spectrum,
)
"""Imported so that model files know every kind of record."""


def _warn(messages: Iterable[str]) -> None:
    for message in messages:
        warnings.warn(message, FemcoreWarning, stacklevel=3)


class Model(model.Model):
    """A structure with its loads and cases.

    ``units`` are a force and a length. The settings are ``title``, ``active`` (the directions that can move),
    ``gravity`` and ``tolerance``.

    >>> import femcore as fc
    >>> model = fc.Model("kN, m").add(
    ...     fc.Rectangle("BEAM", "C30", depth=0.5, width=0.3),
    ...     fc.Joint("A"), fc.Joint("B", x=4), fc.Frame("AB", "A", "B", "BEAM"), fc.Support("A"),
    ...     fc.Pattern("TIP"), fc.JointLoad("TIP", "B", fz=-10), fc.Static("TIP"),
    ... )
    >>> round(model.run()["TIP"].frame_forces().value("M3", Station=0), 9)
    -40.0
    """

    def run(
        self,
        cases: str | Iterable[str] | None = None,
        output: PathLike | None = None,
        *,
        workers: int | None = None,
        scheduler: str | None = None,
    ) -> Results:
        """Run the named cases and those they depend on, or all. The model is left as it was.

        A case that fails gives a warning now, and its error when its results are asked for. With ``output`` the
        results are saved in that file, histories stream to disk as they run, and suites resume.
        Suites use so many local ``workers``, or the Dask ``scheduler`` at that address.
        """
        from femcore.results import hdf5
        from femcore.results.journal import Journal
        from femcore.solvers.run import run_cases

        journal = None if output is None else Journal(output)
        results = run_cases(self, [cases] if isinstance(cases, str) else cases, None, journal, workers, scheduler)
        if journal:
            journal.finish(results)
            results = hdf5.read_results(journal.output, _stored_model)
        _warn(results.warnings())
        _warn(f"case '{name}' failed: {error}" for name, error in results.failures.items())
        return results

    def assess(self, procedure: str | Procedure | None = None) -> Assessment:
        """Run a regulation's procedure: the model's only one, that with this name, or one that is not in the model."""
        model = self.copy()
        if isinstance(procedure, Procedure):
            model.remove(*model.all(Procedure))
            procedure = model.add(procedure).all(Procedure)[0].name
        assessment = chosen_procedure(model, procedure).assess(model)
        _warn(assessment.results.warnings())
        return assessment

    def assemble(self, *, modifiers: str | None = None, mass_source: str | None = None) -> "Assembled":
        """The matrices and loads, for an analysis of your own."""
        from femcore.solvers.assembled import Assembled
        from femcore.solvers.registry import Run

        run = Run(self)
        assembled = Assembled(run, modifiers, mass_source)
        _warn(run.mesh.notes)
        return assembled

    def save(self, path: PathLike) -> None:
        """Write a TOML model file, a SAP2000 ``.s2k``, or the mesh in a format that meshio writes, such as ``.vtu``."""
        if Path(path).suffix.lower() == ".toml":
            from femcore.formats.toml_model import write_toml_model

            write_toml_model(self, path)
        elif Path(path).suffix.lower() in (".s2k", ".$2k"):
            from femcore.formats.sap2000.export.writer import write_sap2000

            _warn(write_sap2000(self, path))
        else:
            from femcore.assembly.mesh import Mesh
            from femcore.formats.mesh_output import write_mesh

            write_mesh(Mesh(self).tables(), [], path)


def compare(model: Model, *references: PathLike, tolerance: float = 1.0) -> "Comparison":
    """Run the cases that SAP2000's or ETABS's result tables and logs hold, and set the results beside theirs.

    ``tolerance`` is in per cent. Print what is returned, or ask it for ``passes`` and ``deviations``.
    """
    from femcore.comparison.run import compared
    from femcore.formats.csi.result_tables import read_reference

    return compared(model, read_reference(references, model.units), tolerance)


def export(results: Results, path: PathLike, cases: str | Iterable[str] | None = None) -> None:
    """Write displacements, modes and forces for ParaView: ``.vtu`` with an array for each, or an ``.xdmf`` series."""
    from femcore.formats.mesh_output import write_mesh

    names = [cases] if isinstance(cases, str) else list(cases or results)
    write_mesh(results.model_tables, [results[name] for name in names], path)


def read_mesh(path: PathLike, units: str, sections: Mapping[str, str] | None = None) -> Model:
    """A model from the lines, triangles and quadrilaterals of a mesh, with its physical groups as groups.

    ``sections`` gives the section of each group that is to be frames or shells; other groups keep only their joints.
    Without it every cell is an element whose section is named as its group. Add the sections afterwards.
    """
    from femcore.formats import meshes

    return meshes.read_mesh(path, Model(units), sections)


def _stored_model(document: Mapping[str, Any]) -> Model:
    return from_document(document, Model, lambda table, index: "")


def read_results(path: PathLike) -> Results:
    """Read a results file, with the model that it holds. Whatever in it did not finish gives a warning."""
    from femcore.results import journal

    results = journal.read_results(path, _stored_model)
    _warn(early_ends(results))
    return results


def read(path: PathLike) -> Model:
    """Read a model: ours (``.toml``), or the one in a results file (``.h5``).

    Also SAP2000's (``.s2k``, ``.$2k``) and ETABS's (``.e2k``, ``.$et``), and their tables in Excel or CSV.
    """
    suffix = Path(path).suffix.lower()
    if suffix == ".toml":
        from femcore.formats.toml_model import read_toml_model

        return read_toml_model(path, Model)
    if suffix in (".s2k", ".$2k"):
        from femcore.formats.sap2000.reader import read_sap2000

        return read_sap2000(path, Model)
    if suffix in (".e2k", ".$et"):
        from femcore.formats.etabs.reader import read_etabs

        return read_etabs(path, Model)
    if holds_sheets(path):
        from femcore.formats.table_models import read_table_model

        return read_table_model(path, Model)
    if suffix in (".h5", ".hdf5"):
        stored = read_results(path).model
        assert isinstance(stored, Model)
        return stored
    hint = "; in a shell, put a name with $ in single quotes" if suffix in (".k", "") else ""
    endings = ".toml, .s2k, .$2k, .e2k, .$et, .xlsx, .csv or .h5"
    raise InputError(f"cannot tell the format of '{path}'; a model file ends in {endings}{hint}")
