"""Where a running history keeps what it has recorded: in memory, or in a results file that is whole at all times."""

import time
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from femcore import limits
from femcore.arrays import Floats
from femcore.results.hdf5 import OnDisk, open_stream
from femcore.results.history import HistoryResult
from femcore.results.quantity import ENVELOPE, Layout, Quantity, even_times
from femcore.results.storing import storing

_PAUSE = 1.0
"""Seconds between the updates of a file's envelopes, and so the most work that a kill can lose."""


class Tape:
    """The ``extremes`` of some tables, and up to ``count`` steps of others, ``interval`` seconds apart."""

    def __init__(
        self,
        blank: HistoryResult,
        enveloped: Mapping[str, Layout],
        stepped: Mapping[str, Layout],
        count: int,
        interval: float,
        path: Path | None,
    ) -> None:
        self._blank, self._enveloped, self._stepped, self._interval = blank, enveloped, stepped, interval
        self.extremes = {name: np.full((2, *layout.shape), np.inf) for name, layout in enveloped.items()}
        for extremes in self.extremes.values():
            extremes[0] = -np.inf
        self.kept, self._time, self._due, self._path = 0, 0.0, 0.0, path
        self._file: Any = None
        if path:
            with storing(path):
                self._file = open_stream(path, blank, enveloped, stepped, count, interval)
            self._arrays: dict[str, Any] = {name: self._file[f"cases/0/{name}"] for name in (*enveloped, *stepped)}
            self._identity = self._file.attrs["id"]
        else:
            limits.KEPT_VALUES.check(count * sum(layout.size for layout in stepped.values()), f"case '{blank.name}'")
            self._arrays = {name: np.empty((count, *layout.shape)) for name, layout in stepped.items()}

    def append(self, values: Mapping[str, Floats], reached: float) -> None:
        """Add the same number of steps to every stepped table, once the extremes hold up to the time ``reached``."""
        end = self.kept + max(map(len, values.values()))
        with storing(self._path):
            for name, steps in values.items():
                self._arrays[name][self.kept : end] = steps
        self.kept, self._time = end, reached
        if time.monotonic() >= self._due:
            self._flush()

    def _flush(self) -> None:
        if self._file and self.kept:
            with storing(self._path):
                for name, extremes in self.extremes.items():
                    self._arrays[name][...] = extremes
                self._file.flush()
                # Only now may a reader count on the new steps.
                self._file["cases/0/reached"][...] = (self.kept, self._time)
                self._file.flush()
        self._due = time.monotonic() + _PAUSE

    def close(self) -> None:
        if self._file:
            with storing(self._path), self._file:
                self._flush()

    def _steps_of(self, name: str) -> Quantity | OnDisk:
        times = even_times(self.kept, self._interval)
        if self._path:
            return OnDisk(self._path, self._identity, f"cases/0/{name}", self._stepped[name], times)
        return Quantity(self._stepped[name], times, self._arrays[name][: self.kept])

    def result(self, status: str, notes: Sequence[str], facts: Mapping[str, Any]) -> HistoryResult:
        self._flush()
        quantities: dict[str, Quantity | OnDisk] = {
            name: Quantity(layout, ENVELOPE, self.extremes[name].copy()) for name, layout in self._enveloped.items()
        }
        quantities |= {name: self._steps_of(name) for name in self._stepped}
        known = {**self._blank.facts, **facts, "status": status, "time": self._time}
        return HistoryResult(self._blank.name, self._blank.units, quantities, notes, known)
