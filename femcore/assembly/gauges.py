"""Weighted sums of displacements."""

from functools import cache

import numpy as np
import scipy.sparse as sp

from femcore.arrays import Floats, Sparse, floats, ints
from femcore.assembly.family import Output, Response
from femcore.assembly.mesh import Mesh
from femcore.errors import unknown
from femcore.model.cuts import Gauge
from femcore.results.quantity import Layout
from femcore.results.table import Table


def _weights(mesh: Mesh, gauges: list[Gauge]) -> Sparse:
    """(2·gauges, 6·nodes)"""
    index = {name: node for node, name in enumerate(mesh.names)}
    for gauge in gauges:
        for name in (gauge.first.keys() | gauge.second.keys()) - index.keys():
            raise mesh.model.error(gauge, unknown("joint", name, index))
    sums = [weights for gauge in gauges for weights in (gauge.first, gauge.second)]
    rows = np.repeat(np.arange(len(sums)), [6 * len(weights) for weights in sums])
    columns = 6 * ints([index[name] for weights in sums for name in weights])[:, None] + np.arange(6)
    values = floats([six for weights in sums for six in weights.values()])
    matrix = sp.csr_array((values.ravel(), (rows, columns.ravel())), (len(sums), 6 * len(index)))
    matrix.eliminate_zeros()
    return matrix


def gauge_outputs(mesh: Mesh) -> dict[str, Output]:
    if not (gauges := mesh.model.all(Gauge)):
        return {}
    weights = _weights(mesh, gauges)

    def layout() -> Layout:
        return Layout(Table({"Gauge": [gauge.name for gauge in gauges]}), {"D1": "", "D2": ""})

    def recover(response: Response) -> Floats:
        return floats((weights @ response.displacements.reshape(len(response), -1).T).T).reshape(len(response), -1, 2)

    return {"gauges": Output(cache(layout), recover)}
