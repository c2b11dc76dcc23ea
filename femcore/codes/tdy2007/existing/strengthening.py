"""The model as the strengthening measures leave it (7.10)."""

import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from femcore.arrays import Floats, Ints, floats, ints
from femcore.assembly.shells.planar import projections
from femcore.codes.building.members import BEAM, COLUMN, COUPLING, Building
from femcore.codes.checks import Source
from femcore.codes.pier_sections import PierSection
from femcore.codes.rules import Rule, Rules
from femcore.codes.tdy2007.existing import tables
from femcore.codes.tdy2007.existing.records import AddedWall, FRPWrap, InfillPanel, Jacket, Measure, SteelCage
from femcore.errors import listing, unknown
from femcore.model.cuts import Gauge, Pier
from femcore.model.frames import Frame
from femcore.model.grids import Grid
from femcore.model.materials import Material
from femcore.model.model import put
from femcore.model.polygons import FlangedWall
from femcore.model.reinforcement import Reinforcement
from femcore.model.sections import General, Modifiers, Prismatic, Rectangle
from femcore.model.shells import Shell, ShellSection

JACKET_FACTOR = 0.9
_SLENDEREST, _PANEL_ASPECTS = 30, (0.5, 2.0)
_ELEMENTS_ALONG = 3
"""Of an added wall's longest leg. They are about square, and so no higher than its plastic hinge."""


class Panel(NamedTuple):
    """One storey of an infill. Each of its two ``struts`` has the whole stiffness, and acts in compression only."""

    name: str
    storey: int
    struts: tuple[str, str]
    width: float
    strength: float
    """Vd."""
    cosine: float
    """Of the struts' slope."""


class Works:
    """Changes a model by its measures. ``building`` is that model as it stands."""

    def __init__(self, building: Building, measures: Sequence[Measure], rules: Rules) -> None:
        self._before, self._rules, self.model = building, rules, building.model.copy()
        self.on_frames: dict[str, Jacket | SteelCage | FRPWrap] = {}
        self.walls, self.panels = list[str](), list[Panel]()
        self.new_sections = set[str]()
        self._walled = set[str]()
        for measure in measures:
            if isinstance(measure, AddedWall):
                self._add_wall(measure)
            elif isinstance(measure, Jacket | SteelCage | FRPWrap):
                self._wrap(measure)
        for measure in measures:
            if isinstance(measure, InfillPanel):
                self.panels += [self._add_panel(measure, storey) for storey in self._infilled_storeys(measure)]

    @property
    def struts(self) -> list[str]:
        return [name for panel in self.panels for name in panel.struts]

    def enlarged(self, frame: str) -> bool:
        return isinstance(own := self.on_frames.get(frame), Jacket) and own.continuous

    def _reinforced(self, measure: Jacket | AddedWall) -> Prismatic:
        section = self.model.sections[measure.section]
        if not isinstance(section, Prismatic) or section.name not in self.model.named(Reinforcement):
            raise self.model.error(measure, f"section '{section.name}' has no Reinforcement; add it")
        self.new_sections.add(section.name)
        return section

    def _wrap(self, measure: Jacket | SteelCage | FRPWrap) -> None:
        before, kinds = self._before, (COLUMN, BEAM, COUPLING) if isinstance(measure, FRPWrap) else (COLUMN,)
        frames, names = before.mesh.selection.find("frames", measure.on, measure), before.mesh.members.names
        if len(wrong := frames[~before.frames(*kinds)[frames]]):
            raise self.model.error(measure, f"{listing(names[wrong])} are no {' or '.join(kinds[:2])}s; leave them out")
        for frame in frames:
            if names[frame] in self.on_frames:
                raise self.model.error(measure, f"'{names[frame]}' has another measure already; keep one")
            self.on_frames[names[frame]] = measure
            if isinstance(measure, Jacket):
                self._jacket(measure, self.model.frames[names[frame]], before.sections[frame])

    def _jacket(self, jacket: Jacket, frame: Frame, old: Prismatic) -> None:
        new = self._reinforced(jacket)
        if (_size(new) < _size(old)).any():
            raise self.model.error(jacket, f"section '{new.name}' is smaller than '{frame.name}'; give the outer size")
        if jacket.continuous:
            put(self.model, frame.with_checked(section=new.name))
            return
        own, gain = frame.modifiers or Modifiers(), new.shape.area / old.shape.area
        put(self.model, frame.with_checked(modifiers=replace(own, mass=own.mass * gain, weight=own.weight * gain)))

    def _plan(self, measure: AddedWall | InfillPanel) -> Floats:
        points = {grid.name + name: at for grid in self.model.all(Grid) for name, at in grid.points().items()}
        for point in measure.path:
            if isinstance(point, str) and point not in points:
                raise self.model.error(measure, f"{unknown('grid point', point, points)}, or give its x and y")
        found = floats([points[point] if isinstance(point, str) else point for point in measure.path])
        if np.linalg.norm(np.diff(found, axis=0), axis=1).min() <= self._before.tolerance:
            raise self.model.error(measure, "its path has one point twice; correct it")
        return found

    def _storeys(self, measure: AddedWall | InfillPanel, clause: str) -> range:
        storeys = self._before.storeys
        if set(measure.storeys or storeys) != set(storeys[: (count := len(set(measure.storeys or storeys)))]):
            raise self.model.error(
                measure, f"{clause} wants it continuous from the foundation; add the storeys under it"
            )
        return range(count)

    def _columns_on(self, legs: Floats, storey: int) -> Ints:
        """Those that pass halfway up a storey, on these lines in plan."""
        before, z = self._before, self._before.elevations[storey : storey + 2].mean()
        ends = before.mesh.members.ends
        own = np.flatnonzero(before.frames(COLUMN) & (ends[:, :, 2].min(axis=1) <= z) & (ends[:, :, 2].max(axis=1) > z))
        return ints(own[projections(ends[own, :1, :2], legs)[1].min(axis=1, initial=np.inf) <= before.tolerance])

    def _corners(self, line: Floats, storey: int) -> list[str]:
        (start, end), (low, high) = line, self._before.elevations[storey : storey + 2]
        return [self.model.place((*at, z)) for at, z in ((start, low), (end, low), (end, high), (start, high))]

    def _add_wall(self, wall: AddedWall) -> None:
        before, section, plan = self._before, self._reinforced(wall), self._plan(wall)
        if not isinstance(section, Rectangle | FlangedWall):
            raise self.model.error(wall, f"section '{section.name}' is no Rectangle or FlangedWall; give one")
        thickness = (
            min(leg.thickness for leg in section.legs) if isinstance(section, FlangedWall) else _size(section).min()
        )
        legs, shells, frames = floats(list(itertools.pairwise(plan))), list[str](), list[str]()
        lengths = np.linalg.norm(legs[:, 1] - legs[:, 0], axis=1)
        size, sheet = lengths.max() / _ELEMENTS_ALONG, f"{wall.name} wall"
        self.model.add(ShellSection(sheet, section.material, float(thickness)))
        for storey in self._storeys(wall, "7.10.5"):
            height = before.elevations[storey + 1] - before.elevations[storey]
            for number, (leg, length) in enumerate(zip(legs, lengths, strict=True), 1):
                divisions = math.ceil(length / size - 1e-6), math.ceil(height / size - 1e-6)
                shells.append(f"{wall.name}/{number}@{before.storeys[storey]}")
                self.model.add(Shell(shells[-1], self._corners(leg, storey), sheet, divisions=divisions))
            frames += list(before.mesh.members.names[self._columns_on(legs, storey)])
        if shared := self._walled.intersection(frames):
            raise self.model.error(wall, f"{listing(sorted(shared))} are in another wall; make the two one FlangedWall")
        self._check_foundation(wall, plan)
        self._walled.update(frames)
        self.walls.append(wall.name)
        self.model.add(Pier(wall.name, shells=shells, frames=frames), PierSection(wall.name, section.name))

    def _check_foundation(self, wall: AddedWall, plan: Floats) -> None:
        mesh = self._before.mesh
        base = mesh.xyz[mesh.at_elevation(self._before.elevations[0]), :2]
        for point in plan:
            if np.linalg.norm(base - point, axis=1).min() > mesh.tolerance:
                where = f"({point[0]:g}, {point[1]:g})"
                raise self.model.error(wall, f"the base has no joint at {where}; run it between columns")

    def _infilled_storeys(self, infill: InfillPanel) -> range:
        before, most = self._before, self._rules["infill_storeys"]
        if before.roof - before.base > most:
            raise self.model.error(
                infill, f"7.10.4 allows it in buildings of up to {most:g} storeys; add walls instead"
            )
        return self._storeys(infill, "7.10.4")

    def _masonry(self, infill: InfillPanel) -> Iterator[float]:
        given = {"Ed": infill.E, "fd": infill.strength, "τd": infill.shear_strength}
        for (name, own), usual in zip(given.items(), tables.MASONRY[infill.masonry], strict=True):
            rule = Rule(usual, "Eq. 7F.5", f"{name} in MPa", Source.UNCONFIRMED)
            yield own or self._rules.record(f"{name} of {infill.masonry}", rule) * self.model.units.mpa

    def _opening(self, infill: InfillPanel, line: Floats, storey: int) -> tuple[float, float, float]:
        """The panel's clear length and height, and the mean E·I of its columns in its plane."""
        before, members = self._before, self._before.mesh.members
        columns, label = self._columns_on(line[None], storey), f"in storey '{before.storeys[storey]}'"
        gaps = np.linalg.norm(members.ends[columns, :1, :2] - line, axis=2)
        if len(columns) != 2 or gaps.min(axis=0).max() > before.tolerance:
            raise self.model.error(infill, f"{label} its path is not one bay between two columns; correct it")
        beams = np.flatnonzero(before.frames(BEAM, COUPLING))
        low, high = before.elevations[storey : storey + 2]
        over = projections(members.ends[beams, :, :2].mean(axis=1), line)[1] <= before.tolerance
        over &= (np.abs(members.ends[beams, :, 2] - high) <= before.tolerance).all(axis=1)
        length = float(np.linalg.norm(line[1] - line[0]))
        over &= np.abs(members.axes[beams, 0, :2] @ (line[1] - line[0])) > 0.99 * length
        if not over.any():
            raise self.model.error(infill, f"{label} no beam runs over it; leave that storey out")
        along, rigidity = np.abs(members.axes[columns, 1:, :2] @ (line[1] - line[0])) / length, 0.0
        for column, cosines in zip(columns, along, strict=True):
            section = self.model.sections[self.model.frames[members.names[column]].section]
            assert isinstance(section, Prismatic)
            modulus = self.model.material(section.material).settled(self.model.units).E
            rigidity += modulus * (cosines**2 @ (section.shape.i33, section.shape.i22)) / 2
            length -= cosines @ _size(section) / 2
        return length, high - low - before.frame_sizes[beams[over], 1].max(), rigidity

    def _add_panel(self, infill: InfillPanel, storey: int) -> Panel:
        line, (E, fd, tau), t = self._plan(infill), self._masonry(infill), infill.thickness
        length, height, rigidity = self._opening(infill, line, storey)
        name, diagonal = f"{infill.name}@{self._before.storeys[storey]}", math.hypot(length, height)
        if diagonal / t >= _SLENDEREST:
            raise self.model.error(infill, f"7F.2 wants the diagonal of '{name}' under 30 thicknesses; thicken it")
        if not _PANEL_ASPECTS[0] <= length / height <= _PANEL_ASPECTS[1]:
            raise self.model.error(infill, f"Table 7.5 is for panels 0.5 to 2 times as long as high, unlike '{name}'")
        rise, run = float(np.diff(self._before.elevations)[storey]), float(np.linalg.norm(line[1] - line[0]))
        relative = (E * t * math.sin(2 * math.atan2(height, length)) / (4 * rigidity * height)) ** 0.25
        width, between = 0.175 * (relative * rise) ** -0.4 * diagonal, math.hypot(rise, run)
        a, b, c, d = self._corners(line, storey)
        sway = np.r_[(line[1] - line[0]) / run / (2 * rise), 0, 0, 0, 0]
        self.model.add(
            Material(name, E=E, nu=0.2, unit_weight=0),
            # The bar runs between the joints, so this area gives it the stiffness of Eq. 7F.3.
            General(name, name, area=width * t * between / diagonal),
            Frame(f"{name}/", a, c, name, truss=True, divide_at_joints=False),
            Frame(f"{name}\\", b, d, name, truss=True, divide_at_joints=False),
            Gauge(name, {joint: (sign * sway).tolist() for joint, sign in ((a, -1), (b, -1), (c, 1), (d, 1))}),
        )
        strength = length * t * min(tau + infill.fy * infill.mesh_ratio, 0.22 * fd)
        return Panel(name, storey, (f"{name}/", f"{name}\\"), width, strength, run / between)


def _size(section: Prismatic) -> Floats:
    """Along axes 2 and 3."""
    bounds = section.shape.bounds
    return floats([bounds.top - bounds.bottom, bounds.right - bounds.left])
