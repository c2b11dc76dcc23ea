"""Forces along nonlinear frames, and those frames as linear cases see them afterwards."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache, cached_property, partial
from typing import TYPE_CHECKING

import numpy as np

from femcore.arrays import Floats, Ints, Sparse, floats, matrix_products, sum_by
from femcore.assembly.family import Matrices, Output, Response
from femcore.assembly.frames.bowing import bows, geometric_stiffness
from femcore.assembly.nonlinear.behaviour import Standing
from femcore.assembly.nonlinear.spans import Span
from femcore.elements.batch import element_products
from femcore.elements.frame.basic import M2, M3, interpolation
from femcore.elements.frame.stations import add_bowing, station_forces

if TYPE_CHECKING:
    from femcore.assembly.nonlinear.frames import YieldingFrames


class FrameResults:
    """Shears are in the undeformed axes, as in SAP2000, unless rotations are large."""

    def __init__(self, frames: "YieldingFrames", previous: "FrameResults | None") -> None:
        self._of, self._linear = frames, frames.frames
        self._carried, self._sagged = cache(self._carried_by), cache(self._sag_under)
        # The shape of a member that has yielded or turned far is not the elastic one.
        self.has_shapes: bool = not frames.inelastic and frames.setting.geometry != "large"
        self._earlier: Callable[[], Floats] | None = None
        self._turned: Callable[[], Floats] | None = None
        if previous:
            self._turned = cache(partial(previous.chord_rotations, frames.setting.before))
            self.has_shapes &= previous.has_shapes
            self._earlier = cache(partial(previous.deflections, frames.setting.before))

    def _carried_by(self, span: Span | None) -> Floats:
        at = self._linear.stations
        return span.at(at.element, at.x, at.side)[None] if span else np.zeros((1, len(at.x), 6))

    def _sag_under(self, span: Span | None) -> Floats:
        at = self._linear.stations
        return floats(self._linear.shapes[0].under([span.loading])[..., 1:3]) if span else np.zeros((1, len(at.x), 2))

    @cached_property
    def _bows(self) -> Floats:
        return bows(self._linear.shapes[0], self._linear.stations.x)

    def forces(self, response: Response, q: Floats, axial: Floats, bent: Floats | None, held: Span | None) -> Floats:
        """``q`` has the chord's couples too, and ``bent`` is the elastic core's deformation, if it bows."""
        at, of = self._linear.stations, self._of
        spans = list(response.acting(of.spans.of))
        carried = sum((factors * self._carried(span) for factors, span in spans), self._carried(held))
        forces = np.empty((len(q), len(at.x), 6))
        station_forces(floats(q), at.element, at.x, of.elastic.lengths, carried, forces)
        if bent is not None:
            sag = sum((factors * self._sagged(span) for factors, span in spans), self._sagged(held))
            add_bowing(self._leaning, at.element, self._bows, floats(bent), floats(axial), sag, forces)
        return forces

    @cached_property
    def _leaning(self) -> Ints:
        """The stations in elements that have P-delta."""
        return np.flatnonzero(self._of.leaning[self._linear.stations.element])

    def _station_forces(self, response: Response) -> Floats:
        of, q = self._of, self._of.state(response, "q")
        forces = self.forces(response, q, q[:, :, 0], of.state(response, "bent") if of.bows else None, of.spans.held)
        if of.kinks:
            sag = (self._triangles @ of.state(response, "kinks").T).T.reshape(len(q), -1, 2)
            forces[:, :, [M3, M2]] += q[:, self._linear.stations.element, :1] * sag
        return forces

    @cached_property
    def _triangles(self) -> Sparse:
        at = self._linear.stations
        assert self._of.kinks
        return self._of.kinks.triangles(np.repeat(at.element, 2), np.repeat(at.x, 2), np.tile((0, 1), len(at.x)))

    def deflections(self, response: Response) -> Floats:
        moved = replace(response, displacements=response.displacements - self._of.setting.start)
        shapes = self._linear.outputs()["frame-deflections"].recover(moved) + (self._earlier() if self._earlier else 0)
        return floats(shapes * self._of.active[self._linear.stations.element, None])

    def chord_rotations(self, response: Response) -> Floats:
        """Since each member was built."""
        moved = replace(response, displacements=response.displacements - self._of.setting.start)
        turns = self._linear.chords.recover(moved) + (self._turned() if self._turned else 0)
        return floats(turns * self.standing)

    @cached_property
    def standing(self) -> Floats:
        """(ends, 1): one for the members that have been built."""
        return floats(np.repeat(np.bincount(self._linear.owner, self._of.active) > 0, 2)[:, None])

    def outputs(self) -> dict[str, Output]:
        linear = self._linear.outputs()
        found = {"frame-forces": linear["frame-forces"]._replace(recover=self._station_forces)}
        found["chord-rotations"] = self._linear.chords._replace(recover=self.chord_rotations)
        if self.has_shapes:
            found["frame-deflections"] = linear["frame-deflections"]._replace(recover=self.deflections)
        return found


class TangentFrames(Standing):
    def __init__(self, frames: "YieldingFrames", k: Floats) -> None:
        super().__init__(frames.linear, frames.active)
        self._of, self._matrices, self._k, self._axial = (
            frames,
            frames.geometry.stiffness(k, frames.q),
            k,
            frames.q[:, 0].copy(),
        )
        self._rows, self._results = frames.geometry.rows.copy(), FrameResults(frames, None)
        self._giving = [part.compliances() for part in (frames.hinges, frames.fibres) if part]
        self._compliance = self._summed(lambda b, *_: b, (6, 6))
        self._held = cache(self._held_under)

    def _summed(self, forces: Callable[..., Floats], shape: tuple[int, ...]) -> Floats:
        """The basic deformations of the hinges and fibres under some section forces."""
        lengths, total = self._of.elastic.lengths, np.zeros((len(self.nodes), *shape))
        for element, x, side, compliance in self._giving:
            b = interpolation(x / lengths[element], lengths[element])
            total += sum_by(element, b.swapaxes(1, 2) @ compliance @ forces(b, element, x, side), len(total))
        return total

    def _held_under(self, pattern: str) -> tuple[Floats, Floats] | None:
        """The basic forces while the joints are held, and the deformation of the hinges and fibres under the span."""
        if (span := self._of.spans.of(pattern)) is None:
            return None
        stiffness, forces = self._of.taken(self._of.elastic.stiffness), span.basic_forces
        if self._of.bows:
            tension, bowing = (self._axial * self._of.leaning)[:, None], self._of.frames.bowing
            stiffness, forces = (
                stiffness + tension[:, None] * bowing.stiffness,
                forces + tension * bowing.under(span.loading),
            )
        given = self._summed(lambda _, *place: span.at(*place)[:, :, None], (6, 1))
        held = np.linalg.solve(np.eye(6) + stiffness @ self._compliance, forces[:, :, None] - stiffness @ given)
        return np.pad(held[:, :, 0], ((0, 0), (0, 2))), given[:, :, 0]

    def stiffness(self) -> Matrices:
        return Matrices.each(self._matrices)

    def fixed_forces(self, pattern: str) -> Floats | None:
        held, span = self._held(pattern), self._of.spans.of(pattern)
        return floats(matrix_products(self._rows.swapaxes(1, 2), held[0]) + span.reactions) if held and span else None

    def nodal_forces(self, response: Response, elements: Ints) -> Floats:
        forces = element_products(self._matrices, elements, self.nodes[elements], response.displacements)
        for factors, fixed in response.acting(self.fixed_forces):
            forces += factors * fixed[elements]
        return forces

    def _basic(self, response: Response) -> tuple[Floats, Floats]:
        v = element_products(self._rows, np.arange(len(self.nodes)), self.nodes, response.displacements)
        q, bent = matrix_products(self._k, v), v[:, :, :6]
        for factors, (held, given) in response.acting(self._held):
            q, bent = q + factors * held, bent - factors * given
        return q, bent - matrix_products(self._compliance, q[:, :, :6])

    def geometric_stiffness(self, response: Response) -> Matrices:
        axial = self._basic(response)[0][0, :, 0]
        return Matrices.each(geometric_stiffness(self._of.elastic, self._of.frames.bowing, axial))

    def _station_forces(self, response: Response) -> Floats:
        q, bent = self._basic(response)
        return self._results.forces(response, q, self._axial[None], bent if self._of.bows else None, None)

    def outputs(self) -> dict[str, Output]:
        found = self._results.outputs()
        found["frame-forces"] = found["frame-forces"]._replace(recover=self._station_forces)
        chords = self._of.frames.chords
        found["chord-rotations"] = chords._replace(recover=lambda r: chords.recover(r) * self._results.standing)
        if "frame-deflections" in found:
            elastic, standing = (
                self.linear.outputs()["frame-deflections"],
                self.active[self._of.frames.stations.element],
            )
            found["frame-deflections"] = elastic._replace(recover=lambda r: elastic.recover(r) * standing[:, None])
        return found
