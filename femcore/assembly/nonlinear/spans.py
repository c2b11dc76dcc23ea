"""Span loads as a simple beam carries them.

The basic forces are then the true end moments and the mean axial force, as second-order and corotational terms need.
"""

from collections.abc import Callable, Sequence
from functools import cache, cached_property

import numpy as np

from femcore.arrays import Flags, Floats, Ints, floats, matrix_products
from femcore.assembly.frames.bowing import mean_axial
from femcore.assembly.frames.elastic import ElasticFrames, Loading
from femcore.assembly.nonlinear.behaviour import Setting
from femcore.elements.frame.basic import M2, M3, section_forces
from femcore.elements.frame.span import joined
from femcore.errors import AnalysisError


class Span:
    def __init__(self, frames: ElasticFrames, loading: Loading) -> None:
        self._frames, self.loading = frames, loading
        everyone = np.arange(len(frames.lengths))
        far = frames.carried(loading.loads, everyone, frames.lengths, np.full(len(everyone), -1))
        self._simple = np.zeros((len(everyone), 6))
        self._simple[:, 0], self._simple[:, 3], self._simple[:, 5] = (
            -mean_axial(frames, loading),
            -far[:, M3],
            -far[:, M2],
        )
        self.basic_forces = loading.basic_forces - self._simple
        """While the joints are held."""

    @cached_property
    def reactions(self) -> Floats:
        """(elements, 12): what the nodes apply to the simple beam."""
        forces = matrix_products(self._frames.transforms.swapaxes(1, 2), self._simple)
        forces[:, 6:] += self.loading.far_end_forces
        return forces

    def at(self, element: Ints, x: Floats, side: Ints) -> Floats:
        """The simple beam's section forces."""
        ends = section_forces(self._simple[None], element, floats(x), self._frames.lengths)[0]
        return floats(self._frames.carried(self.loading.loads, element, x, side) + ends)


def _combined(frames: ElasticFrames, parts: Sequence[tuple[Loading, Floats]]) -> Span | None:
    """The sum of loadings, each with a factor for every element."""
    if not parts:
        return None
    loads = joined(
        [
            part.loads._replace(values=part.loads.values * factors[part.loads.element, None, None])
            for part, factors in parts
        ]
    )
    first = frames.elements.starts[:-1]
    heat = sum(part.temperatures * factors[first, None, None] for part, factors in parts)
    loading = frames.under(loads, floats(heat))
    return None if loading is None else Span(frames, loading)


class Effect:
    """An array that is ``held`` plus a part for each action's level."""

    def __init__(self, held: Floats, parts: Floats) -> None:
        self.held, self._parts, self.loaded = held, parts.reshape(len(parts), held.size), bool(parts.any())

    def at(self, levels: Floats) -> Floats:
        return self.held + (levels @ self._parts).reshape(self.held.shape) if self.loaded else self.held


class Spans:
    """Those of one leg: each pattern's, and what the earlier legs have left on the elements that are ``kept``."""

    def __init__(
        self, frames: ElasticFrames, setting: Setting, active: Flags, previous: "Spans | None", kept: Flags
    ) -> None:
        self._frames, self._setting, self._active = frames, setting, active
        self.of: Callable[[str], Span | None] = cache(self._of)
        self.held: Span | None = None
        if previous:
            spans = [(previous.of(name), level[0]) for name, level in setting.before.factors.items()]
            parts = [(span.loading, level * kept) for span, level in [(previous.held, 1.0), *spans] if span]
            self.held = _combined(frames, parts)

    def _of(self, pattern: str) -> Span | None:
        if (loading := self._frames.loading(pattern)) is None:
            return None
        loads, names = loading.loads, self._frames.mesh.members.names
        for element in loads.element[loads.values.any(axis=(1, 2)) & ~self._active[loads.element]][:1]:
            name = names[self._frames.mesh.frames.member[element]]
            raise AnalysisError(f"a floor loads frame '{name}', which is not standing; add it")
        return Span(self._frames, loading)

    def effect(self, effect: Callable[[Span], Floats], shape: tuple[int, ...]) -> Effect:
        """Of something that is linear in the loads."""
        parts = self._setting.summed(lambda name: None if (span := self.of(name)) is None else effect(span), shape)
        return Effect(np.zeros(shape) if self.held is None else floats(effect(self.held)), parts)
