"""The spectrum case: modal amplitudes for each direction, and the combination of directions."""

from collections.abc import Iterable, Iterator
from functools import partial

import numpy as np

from femcore.arrays import Floats, floats
from femcore.assembly.family import Output, Response
from femcore.elements.axes import joint_axes
from femcore.model.cases import ResponseSpectrum, SpectrumLoad
from femcore.model.spectra import Spectrum
from femcore.results.case import CaseResult
from femcore.results.quantity import PEAK, Quantity
from femcore.solvers.loading import ground_motion
from femcore.solvers.modal import Modes
from femcore.solvers.run import Run, solve
from femcore.solvers.spectrum.modal_rules import ModalRule, Recover
from femcore.solvers.spectrum.torsion import Torsion

_MIXED_AT_ONCE, _RECOVERED_AT_ONCE = 128, 8
"""Mixing reads every mode, so takes many rows at a time; recovery is quickest while its arrays stay in the cache."""


def _damping_factors(modal: Floats, drawn_for: float) -> Floats:
    """Newmark and Hall's (1982) velocity-range amplification, as a ratio. An undamped spectrum is used as it is."""
    if not drawn_for:
        return np.ones(len(modal))
    return floats(
        (2.31 - 0.41 * np.log(100 * np.clip(modal, 0.005, 1))) / (2.31 - 0.41 * np.log(100 * max(drawn_for, 0.005)))
    )


class SpectrumAnalysis:
    """Results are mixtures of a basis: the modes, followed by unit floor torques if the case has an eccentricity."""

    def __init__(self, case: ResponseSpectrum, modes: Modes) -> None:
        self._case, self._modes, self.notes = case, modes, list[str]()
        self._damping, self._participation = modes.damping_ratios(case.damping), modes.participation
        self._rule, self._basis = ModalRule(case, np.sqrt(modes.roots), self._damping), modes.response
        self._torsion = Torsion(modes, self._basis) if case.eccentricity else None
        if self._torsion:
            self._basis = Response.joined([self._basis, self._torsion.unit_response])
        self._ordinates = [self._displacements(load) for load in case.loads]
        for load in case.loads:
            self.notes += modes.inertia.check_shaken(self._motion(load, 0), load.direction)
            self.notes += modes.missing_mass(self._motion(load, 0), load.direction)
        self.notes += modes.dashpot_cautions()
        self._static_torques = self._combined_torques() if self._torsion and case.eccentricity_by == "static" else None

    def _displacements(self, load: SpectrumLoad) -> Floats:
        model, periods = self._modes.structure.model, self._modes.periods
        spectrum = model.named(Spectrum)[load.spectrum]
        factors = _damping_factors(self._damping, spectrum.damping)
        self.notes += spectrum.cautions(periods)
        if np.abs(factors - 1).max() > 1e-6:
            self.notes.append(
                f"spectrum '{spectrum.name}' is for {spectrum.damping:.1%} damping, and is scaled by "
                f"{factors[0]:.3f} for the {self._damping[0]:.1%} of mode 1; give it that damping to use it as it is"
            )
        scale = self._case.scale * load.scale
        return floats(scale * factors * spectrum.accelerations(periods, model.gravity) / self._modes.roots)

    def _motion(self, load: SpectrumLoad, turn: float) -> Floats:
        return ground_motion(load.direction, self._case.angle + load.angle + turn)

    def _excitation(self, load: SpectrumLoad) -> Floats:
        if load.shaken is None:
            return self._participation
        shapes, part = self._modes.shapes, self._modes.structure.masses(load.shaken)
        return floats(shapes.T @ part.inertia(self._modes.inertia.centre)[: len(shapes)])

    def _directions(self, turn: float) -> list[tuple[Floats, Floats]]:
        """For each direction: its modal amplitudes, and each mode's floor torques. Loads in one direction add."""
        found: dict[str, tuple[Floats, Floats]] = {}
        for load, ordinates in zip(self._case.loads, self._ordinates, strict=True):
            motion = self._motion(load, turn)
            amplitudes = ordinates * (self._excitation(load) @ self._modes.inertia.about_centre(motion))
            torques = np.zeros((len(amplitudes), 0))
            if self._torsion:
                torques = self._case.eccentricity * amplitudes[:, None] * self._torsion.torques(motion[:2])
            before = found.get(load.direction, (0.0, 0.0))
            found[load.direction] = amplitudes + before[0], torques + before[1]
        return list(found.values())

    def amplitudes(self) -> dict[str, Floats]:
        """Each mode's signed peak coordinate, by direction."""
        directions = dict.fromkeys(load.direction for load in self._case.loads)
        return {name: found[0] for name, found in zip(directions, self._directions(0), strict=True)}

    def _peaks(self, recover: Recover, turn: float) -> Floats:
        """The peak for each direction, with the worse sign of a modal eccentricity."""
        peaks = []
        for amplitudes, torques in self._directions(turn):
            signs = (1, -1) if self._case.eccentricity_by == "modal" and torques.any() else (0,)
            bases = [np.hstack((np.diag(amplitudes), sign * torques)) for sign in signs]
            peaks.append(np.max([self._rule.peak(partial(_through, recover, basis)) for basis in bases], axis=0))
        return np.array(peaks)

    def _combined(self, recover: Recover) -> Floats:
        peaks, rule = self._peaks(recover, 0), self._case.directions_by
        if rule == "absolute":
            return floats(peaks.max(axis=0) + self._case.secondary * (peaks.sum(axis=0) - peaks.max(axis=0)))
        squares = (peaks**2).sum(axis=0)
        if rule == "CQC3":
            # The square is a quadratic form in the angle's cosine and sine (Menun and Der Kiureghian, 1998), so three
            # angles give its maximum.
            diagonal, across = ((self._peaks(recover, turn) ** 2).sum(axis=0) for turn in (45, 90))
            mean = (squares + across) / 2
            squares = mean + np.hypot(squares - mean, diagonal - mean)
        return floats(np.sqrt(squares))

    def _combined_torques(self) -> Floats:
        assert self._torsion
        axes = joint_axes(floats([[self._case.angle + self._case.loads[0].angle, 0, 0]]))[0, :2, :2]
        torques = np.stack([self._torsion.torques(direction) for direction in axes], axis=2)
        peaks = self._combined(lambda weights: [np.tensordot(weights[:, : len(torques)], torques, 1)])
        return np.concatenate((np.zeros(len(torques)), self._case.eccentricity * peaks.sum(axis=1)))

    def _recovery(self, output: Output) -> Recover:
        """Mix the results where they are fewer than the displacements, and else recover each mixture."""
        if output.layout().size <= self._basis.displacements[0].size:
            each = np.concatenate([output.recover(part) for part in self._basis.in_parts(_RECOVERED_AT_ONCE)])
            return lambda weights: (np.tensordot(rows, each, 1) for rows in _in_parts(weights))
        return lambda weights: (
            output.recover(part)
            for rows in _in_parts(weights)
            for part in self._basis.mixed(rows).in_parts(_RECOVERED_AT_ONCE)
        )

    def quantity(self, output: Output) -> Quantity:
        recover = self._recovery(output)
        peak = self._combined(recover)[None]
        if self._static_torques is not None:
            peak += np.abs(*recover(self._static_torques[None]))
        return Quantity(output.layout(), PEAK, peak)


def _in_parts(weights: Floats) -> Iterator[Floats]:
    return (weights[start : start + _MIXED_AT_ONCE] for start in range(0, len(weights), _MIXED_AT_ONCE))


def _through(recover: Recover, basis: Floats, weights: Floats) -> Iterable[Floats]:
    return recover(weights @ basis)


@solve.register
def _spectrum(case: ResponseSpectrum, run: Run) -> CaseResult:
    modes = run.states[case.prerequisites(run.model)[0]]
    analysis = SpectrumAnalysis(case, modes)
    quantities = {name: partial(analysis.quantity, output) for name, output in modes.structure.outputs.items()}
    return CaseResult(case.name, run.model.units, quantities, list(dict.fromkeys(analysis.notes)))
