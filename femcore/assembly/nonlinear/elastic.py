"""Families that stay linear, but may be built, changed or removed in stages."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial

import numpy as np

from femcore.arrays import Flags, Floats, Ints, floats, matrix_products
from femcore.assembly.family import Family, Matrices, Output, Response
from femcore.assembly.nonlinear.behaviour import Behaviour, Setting, Standing


def _on_standing(active: Flags, values: Floats) -> Floats:
    """Every element of these families has the same number of rows in a table."""
    return floats(values * np.repeat(active, values.shape[1] // len(active))[:, None])


class Stiffened(Standing):
    """A linear family with ``extra`` element matrices."""

    def __init__(self, linear: Family, active: Flags, extra: Matrices | None) -> None:
        super().__init__(linear, active)
        self._extra = None if extra is None else extra.values[extra.which] * (extra.which >= 0)[:, None, None]

    def stiffness(self) -> Matrices:
        own = super().stiffness()
        return own if self._extra is None else Matrices.each(own.values[own.which] + self._extra)

    def nodal_forces(self, response: Response, elements: Ints) -> Floats:
        forces = self.linear.nodal_forces(response, elements) * self.active[elements, None]
        if self._extra is not None:
            moved = response.displacements[:, self.nodes[elements]].reshape(forces.shape)
            forces += matrix_products(self._extra[elements], moved)
        return floats(forces)

    def geometric_stiffness(self, response: Response) -> Matrices | None:
        found = self.linear.geometric_stiffness(response)
        return None if found is None else Matrices(found.values, np.where(self.active, found.which, -1))

    def outputs(self) -> dict[str, Output]:
        def masked(output: Output) -> Output:
            return output._replace(recover=lambda response: _on_standing(self.active, output.recover(response)))

        return {name: masked(output) for name, output in self.linear.outputs().items()}


class Elastic(Behaviour):
    """Every result is the one that the leg started with, plus the linear one of the leg's own motion and loads."""

    def __init__(self, linear: Family, setting: Setting, previous: "Elastic | None") -> None:
        super().__init__(linear, setting)
        everyone = np.arange(len(self.nodes))
        self.held = np.zeros((len(everyone), 6 * self.nodes.shape[1]))
        self._outputs = linear.outputs()
        self._earlier: dict[str, Callable[[], Floats]] = {}
        if previous is not None:
            self.held = self.taken(previous.material_forces(setting.before, everyone)[0])
            self._earlier = {name: cache(partial(previous.total, name, setting.before)) for name in self._outputs}

    def increment(self, response: Response) -> Response:
        return replace(response, displacements=response.displacements - self.setting.start)

    def constant(self) -> Matrices:
        return Standing.stiffness(self)

    def loaded(self, pattern: str) -> Floats | None:
        return self.linear.fixed_forces(pattern)

    def material_forces(self, response: Response, elements: Ints) -> Floats:
        forces = self.linear.nodal_forces(self.increment(response), elements)
        return floats(self.held[elements] + forces * self.active[elements, None])

    def nodal_forces(self, response: Response, elements: Ints) -> Floats:
        return self.material_forces(response, elements)

    def total(self, name: str, response: Response) -> Floats:
        values = self._outputs[name].recover(self.increment(response))
        return _on_standing(self.active, values + self._earlier[name]() if self._earlier else values)

    def outputs(self) -> dict[str, Output]:
        return {name: output._replace(recover=partial(self.total, name)) for name, output in self._outputs.items()}

    def linearised(self) -> Family:
        return Stiffened(self.linear, self.active, None)
