"""Recording a history whose every state is a mixture of a few fixed ones, such as modes.

Each result is then a fixed row times the weights.
"""

from collections.abc import Mapping

import numpy as np

from femcore.arrays import Floats, Ints, floats, lengths_of, pointers
from femcore.assembly.family import Output, Response
from femcore.linalg.extremes import widen_by_mixtures
from femcore.model.histories import History
from femcore.solvers.history.excitation import Excitation
from femcore.solvers.history.kinematics import Steps
from femcore.solvers.history.recorder import Recorder
from femcore.solvers.run import Run

_SHORT = 32
"""Steps at a time, for lengths."""
_LONGEST_CHUNK = 2048
_KEPT_VALUES = 1_000_000


def _widen_by_lengths(rows: Floats, weights: Floats, extremes: Floats) -> None:
    """As :func:`widen_by_mixtures`, for the lengths of vectors whose ``rows`` are (results, components, terms)."""
    for start in range(0, len(weights), _SHORT):
        lengths = lengths_of(np.tensordot(weights[start : start + _SHORT], rows, (1, 2)))
        extremes[:] = np.maximum(extremes[0], lengths.max(axis=0)), np.minimum(extremes[1], lengths.min(axis=0))


class MixingRecorder(Recorder):
    """The steps of ``basis`` are mixed into the response, and ``shapes`` (terms, nodes, 6) into the nodes' rates."""

    def __init__(
        self,
        case: History,
        run: Run,
        excitation: Excitation,
        outputs: Mapping[str, Output],
        basis: Response,
        shapes: Floats,
    ) -> None:
        super().__init__(case, run, excitation, outputs)
        starts = pointers([len(basis), len(shapes), len(shapes), 18])
        states, ground = np.zeros((3, starts[-1], *shapes.shape[1:])), np.eye(starts[-1], 18, -starts[3])
        for order, part in enumerate((basis.displacements, shapes, shapes)):
            states[order, starts[order] : starts[order + 1]] = part
        units = Steps(Response(states[0], np.empty(0)), states[1], states[2], ground.reshape(-1, 3, 6).swapaxes(0, 1))
        self._rows: dict[str, tuple[Ints, Floats]] = {}
        for name in self.selection.used:
            channel = self.selection.channels[self.selection.channels[name].length_of or name]
            values = channel.output.recover(basis) if channel.output else channel.recover(units)
            terms = np.flatnonzero(values.any(axis=(1, 2)) | (np.arange(len(values)) == 0))
            self._rows[name] = terms, floats(np.moveaxis(values, 0, 2)[:, :, terms])
        self._kept_rows = {name: self._rows[kept.source][1][kept.rows] for name, kept in self.selection.kept.items()}
        widest = max((rows[..., 0].size for rows in self._kept_rows.values()), default=0)
        self.chunk = int(np.clip(_KEPT_VALUES * case.keep_every // max(widest, 1), 8, _LONGEST_CHUNK))

    def add_mixed(
        self, times: Floats, weights: Floats, velocities: Floats, accelerations: Floats, energies: Floats
    ) -> None:
        """As :meth:`add`, with the weights of the basis and of the shapes, each shaped (steps, terms)."""
        self._check_finite(weights, energies)
        ground = self._excitation.ground(times).swapaxes(0, 1).reshape(len(times), -1)
        mixtures, on_grid = np.hstack((weights, velocities, accelerations, ground)), self._on_grid(times)
        for name, extremes in self._tape.extremes.items():
            terms, rows = self._rows[name]
            if self.selection.channels[name].length_of:
                _widen_by_lengths(rows, mixtures[:, terms], extremes.reshape(2, -1))
            else:
                widen_by_mixtures(rows.reshape(-1, len(terms)), mixtures[:, terms], extremes.reshape(2, -1))
        kept = {}
        for name, table in self.selection.kept.items() if len(on_grid) else ():
            own = mixtures[on_grid][:, self._rows[table.source][0]]
            values = np.tensordot(own, self._kept_rows[name], (1, 2))
            kept[name] = table.finish(
                lengths_of(values)[..., None] if self.selection.channels[table.source].length_of else values
            )
        self._append(times, on_grid, kept, energies)
