"""User hinges and their assignments, and limits on axial force."""

import math
from typing import Any, NamedTuple

import numpy as np

from femcore.formats.csi.stress_strain import LackingError
from femcore.formats.sap2000.context import Import
from femcore.formats.sap2000.nonlinear.insides import SapInsides
from femcore.formats.sap2000.nonlinear.lacking import attempt, hysteresis, stop_nonlinear_cases
from femcore.formats.tables import Row, grouped
from femcore.model.fields import FORCES
from femcore.model.frames import Frame
from femcore.model.hinges import AxialLimits, FibreHinge, FrameHinges, Hinge, HingeType, InteractingHinge
from femcore.model.reinforcement import Fibres
from femcore.model.sections import General, Prismatic
from femcore.spelling import folded

_SCALES = {"moment-rot": "MR Mo Ro", "force-dis": "FD For Dis", "moment-cur": "MC Mo Cu", "stress-str": "SS Strs Stn"}
"""By the start of a hinge's type: the parts of the names of its scale factors."""
Points = list[tuple[float, float]]


class _Definitions:
    """The rows of each hinge, by the number of their table."""

    def __init__(self, job: Import) -> None:
        self._rows: dict[tuple[str, str], list[Row]] = {}
        for table in job.tables.starting("HINGES DEF "):
            for name, rows in table.by("HingeName").items():
                self._rows[table.name.split()[2], name] = rows

    def __call__(self, table: int, name: str) -> list[Row]:
        return self._rows.get((f"{table:02}", name), [])


class _Site(NamedTuple):
    """Where a hinge is put."""

    frame: Frame
    at: float
    insides: SapInsides


def _per_length(general: Row) -> bool:
    return general.word("FDType", "").startswith(("moment-cur", "stress"))


def _length(job: Import, general: Row, frame: Frame) -> float:
    if general.word("LengthType", "absolute") == "absolute":
        return general.number("SSAbsLen")
    return general.number("SSRelLen") * (math.dist(*job.points(frame.joints)) - sum(frame.offsets))


def _area(job: Import, general: Row, frame: Frame) -> float:
    section = job.model.sections[frame.section]
    if not general.word("FDType", "").startswith("stress"):
        return 1.0
    if not isinstance(section, Prismatic):
        raise LackingError("in stress and strain, on a non-prismatic member")
    return section.shape.area


def _backbone(rows: list[Row], fields: str, scales: tuple[float, float]) -> Points:
    """As in SAP2000, only the deformation beyond point B counts."""
    points = np.abs([row.numbers(fields, None) for row in rows])
    return [(u, force) for u, force in ((points - (points[0, 0], 0)) * scales).tolist()]


def _beyond(general: Row) -> str:
    return "extend" if general.word("BeyondE", "to zero").startswith("extra") else "drop"


def _scales(general: Row, site: _Site, force: str, fields: list[str], negative: bool, area: float) -> list[float]:
    """Of force and deformation."""
    strength = None if general.flag("UseYldForce") else general.number(fields[0]) * area
    deformation = None if general.flag("UseYldDispl") else general.number(fields[1])
    how = {"negative": negative, "per_length": _per_length(general)}
    return list(site.insides.scales(site.frame, site.at, force, (strength, deformation), **how))


def _single(name: str, general: Row, find: _Definitions, site: _Site, length: float, area: float) -> HingeType:
    kind = next((parts for start, parts in _SCALES.items() if general.word("FDType").startswith(start)), None)
    if kind is None or (force := general.text("DOFType").split()[-1].upper()) not in FORCES:
        raise LackingError(f"of the type {general.text('DOFType')}, {general.text('FDType')}")
    prefix, strength, strain = kind.split()
    curve, limits = find(3, general.text("HingeName")), find(4, general.text("HingeName"))
    sides: list[Any] = []
    for negative, side in ((False, "Pos"), (True, "Pos" if general.flag("Symmetric", True) else "Neg")):
        fields = [f"{prefix}{side}{part}SF" for part in (strength, strain)]
        scales = _scales(general, site, force, fields, negative, area)
        rows = [
            row for row in curve if row.text("FDPoint") != "A" and (row.text("FDPoint")[0] == "-") == (side == "Neg")
        ]
        if not rows:
            raise LackingError("with no points")
        rows = rows[::-1] if side == "Neg" and rows[0].text("FDPoint") != "-B" else rows
        sides += [_backbone(rows, "Displ Force", (scales[1] * length, scales[0]))]
        sides += [[abs(row.number(f"AC{side}")) * scales[1] * length for row in limits]]
    options = {"limits": sides[1], "negative_limits": sides[3], "beyond": _beyond(general)}
    return Hinge(name, force, sides[0], sides[2], hysteresis=hysteresis(general, "isotropic"), **options)


def _surface(general: Row, rows: list[Row]) -> list[tuple[float, ...]]:
    scales = general.numbers("ScaleP ScaleM2 ScaleM3", None)
    points = np.array([row.numbers("P M2 M3") for row in rows]) * scales
    if general.word("SymMMandPMM", "none").startswith("circ"):
        turns, radii = np.radians(np.arange(0, 360, 15)), np.hypot(points[:, 1], points[:, 2])
        return [(p, r * math.sin(a), r * math.cos(a)) for p, r in zip(points[:, 0], radii, strict=True) for a in turns]
    return [tuple(point) for point in points.tolist()]


def _interacting(name: str, general: Row, find: _Definitions, length: float) -> HingeType:
    own = general.text("HingeName")
    if not general.word("DOFType").endswith("p-m2-m3"):
        raise LackingError(f"of the type {general.text('DOFType')}")
    if not (find(11, own) and find(12, own) and find(11, own)[0].word("IntType", "").startswith("user")):
        raise LackingError("with a yield surface that SAP2000 works out from the section")
    if not general.word("SFType", "user").startswith("user"):
        raise LackingError("with a scale factor that SAP2000 works out from the section")
    scale = length * general.number("UserSFCur" if general.word("FDType", "").startswith("moment-cur") else "UserSFRot")
    curves = grouped((row for row in find(8, own) if row.text("FDPoint") != "A"), "CurveNum").values()
    backbones = {tuple(_backbone(rows, "RCRatio MomRatio", (scale, 1))) for rows in curves}
    limits = {tuple(scale * row.number("AC") for row in rows) for rows in grouped(find(9, own), "CurveNum").values()}
    if len(backbones) != 1 or len(limits) > 1:
        raise LackingError("whose curve changes with the axial force or the angle")
    symmetric = find(11, own)[0].word("SymMMandPMM", "none").startswith("doubl")
    options: dict[str, Any] = {
        "symmetric": symmetric,
        "limits": limits.pop() if limits else (),
        "beyond": _beyond(general),
    }
    surface = _surface(find(11, own)[0], find(12, own))
    return InteractingHinge(name, surface, backbones.pop(), hysteresis="isotropic", **options)


def _user_fibres(job: Import, name: str, rows: list[Row], site: _Site) -> str:
    """The name of a section that is made of them."""
    if (section := f"{name} (fibres)") not in job.model.sections:
        fibres = []
        for material, own in grouped(rows, "Material").items():
            data, points = site.insides.strengths(material), [row.numbers("Coord2 Coord3 Area", None) for row in own]
            role = {"rebar": "bar", "concrete": "cover"}.get(data.family if data else "", "steel")
            fibres.append(Fibres(section, site.insides.law(material).name, points, role))
        area = sum(row.number("Area") for row in rows)
        job.model.add(General(section, rows[0].text("Material"), area=area), *fibres, origin=rows[0].place)
    return section


def _fibre(job: Import, name: str, find: _Definitions, site: _Site) -> str:
    general = find(13, name)[0]
    length, source = _length(job, general, site.frame), general.word("DefType")
    if "m2" not in general.word("HingeType", "fiber p-m2-m3"):
        raise LackingError(f"of the type {general.text('HingeType')}")
    if "default" in source or "section" in source:
        return site.insides.fibre_hinge(name, length, site.frame, site.at)
    if not (source.startswith("user") and find(14, name)):
        raise LackingError(f"with no fibres of the kind {general.text('DefType')}")
    if (ours := f"{name} ({length:.6g})") not in job.model.named(HingeType):
        job.model.add(FibreHinge(ours, length, _user_fibres(job, name, find(14, name), site)), origin=general.place)
    return ours


def _hinge(job: Import, name: str, find: _Definitions, site: _Site) -> str:
    """A hinge that depends on its member gets a name for each length and area, or for each place."""
    if find(13, name):
        return _fibre(job, name, find, site)
    if not (rows := find(2, name) or find(6, name)):
        raise LackingError("of a force-controlled or parametric type")
    general, frame = rows[0], site.frame
    length, area = _length(job, general, frame) if _per_length(general) else 1.0, _area(job, general, frame)
    ours = name if (length, area) == (1, 1) else f"{name} ({length:.6g}, {area:.6g})"
    if general.flag("UseYldForce") or general.flag("UseYldDispl"):
        ours = f"{name} ({frame.name} at {site.at:g})"
    if ours not in job.model.named(HingeType):
        if find(2, name):
            job.model.add(_single(ours, general, find, site, length, area), origin=general.place)
        else:
            job.model.add(_interacting(ours, general, find, length), origin=general.place)
    return ours


def _place(row: Row) -> float:
    if (kind := row.word("DistType", "reldist")) == "reldist":
        return row.number("RelDist")
    if not row.get("ActualRDist"):
        raise LackingError(f"placed by {kind}, in a file without its actual place")
    return row.number("ActualRDist")


def _assign(job: Import, row: Row, find: _Definitions, insides: SapInsides) -> None:
    frame, name = job.find(row, "Frame", job.model.frames), row.text("AssignProp")
    if (by_force := find(5, name) or find(10, name)) and not by_force[0].flag("DropLoad"):
        job.note(f"hinge '{name}' only watches a force, and is left out")
        return
    with attempt(job, row, f"the hinge '{name}'"):
        if row.word("LenOWType", "none") != "none":
            raise LackingError("with an overwritten length")
        site = _Site(frame, _place(row), insides)
        job.model.add(FrameHinges(frame.name, _hinge(job, name, find, site), [site.at]), origin=row.place)


def _refuse_the_others(job: Import) -> None:
    for listed in job.tables.starting("FRAME HINGE ASSIGNS "):
        number, kind = folded(listed.name).split()[3], listed.name.partition(" - ")[2]
        for row in listed if number not in ("01", "02") else ():
            if number == "09":
                feature = "hinges that are told not to drop their load" * row.flag("NoLoadDrop")
            elif number == "00":
                spread = row.word("HgeDistrTyp", "user") not in ("user", "user defined", "nonlinear beam column")
                feature = "hinges that SAP2000 distributes along a member" * spread
            else:
                feature = f"the hinges {kind}"
            if feature:
                stop_nonlinear_cases(job, row, feature)
                break


def read_hinges(job: Import) -> None:
    find, table = _Definitions(job), "FRAME HINGE ASSIGNS 02 - USER DEFINED PROPERTIES"
    job.tables[table].ignore("HgeDistrTyp GenHinge SaveFibResp DistType RelDist AbsDist ActualRDist ActualDist")
    job.tables[table].ignore("LenOWType LenOWRel LenOWAbs")
    insides = SapInsides(job)
    insides.add_what_frames_have()
    for row in job.rows_on(table, "Frame"):
        _assign(job, row, find, insides)
    _refuse_the_others(job)
    for row in job.rows_on("FRAME TENSION AND COMPRESSION LIMITS", "Frame"):
        row.table.ignore("Tension Compression")
        switches = {"Tension": "TensLimit", "Compression": "CompLimit"}
        if limits := {field.lower(): abs(row.number(field)) for field, on in switches.items() if row.flag(on)}:
            job.add(row, AxialLimits, row.text("Frame"), **limits)
