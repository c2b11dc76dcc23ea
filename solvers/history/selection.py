"""What a history records."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from femcore.arrays import Floats, Ints
from femcore.assembly.family import Output
from femcore.errors import unknown
from femcore.model.histories import History
from femcore.results.case import DERIVED
from femcore.results.quantity import Layout, Quantity
from femcore.solvers.history.kinematics import channels, resultants
from femcore.solvers.keeping import kept_rows
from femcore.solvers.loading import Loading

_ALWAYS = ("base-reactions", "mesh-displacements")
"""Enveloped in every history, for the summary of a run."""


class KeptTable(NamedTuple):
    """Some ``rows`` of the channel ``source``, and what makes the table of their values."""

    layout: Layout
    source: str
    rows: Ints | slice
    finish: Callable[[Floats], Floats] = np.asarray


def _derived(name: str, layout: Layout, values: Floats) -> Quantity:
    return DERIVED[name][1](Quantity(layout, [""] * len(values), values))


class Selection:
    """The tables that a case envelopes, and the rows that it keeps. Making one checks the case's names."""

    def __init__(self, case: History, loading: Loading, outputs: Mapping[str, Output]) -> None:
        self._case, self._mesh = case, loading.structure.mesh
        usual = channels(self._mesh, loading.masses, outputs)
        self.channels = usual | resultants(usual)
        sources = {name: name for name in self.channels}
        sources |= {name: source for name, (source, _) in DERIVED.items() if source in self.channels}
        for name in (*(case.envelopes or ()), *case.keep):
            if name not in sources:
                raise self._mesh.model.error(case, unknown("table", name, sources))
        asked = set(usual) if case.envelopes is None else {*_ALWAYS, *map(sources.get, case.envelopes)}
        self.enveloped = {name: channel.layout() for name, channel in self.channels.items() if name in asked}
        self.kept = {f"{name}-history": self._kept(name, sources[name]) for name in case.keep}
        self.used = list(dict.fromkeys([*self.enveloped, *(table.source for table in self.kept.values())]))

    def _kept(self, name: str, source: str) -> KeptTable:
        whole = self.channels[source].layout()
        derive = partial(_derived, name, whole)
        shown = whole if name == source else derive(np.zeros((1, *whole.shape))).layout
        layout, rows = kept_rows(self._mesh, self._case, name, shown, self._case.keep[name])
        layout = replace(layout, step_name="Time")
        if name == source:
            return KeptTable(layout, source, rows)
        return KeptTable(layout, source, slice(None), lambda values: derive(values).values[:, rows])
