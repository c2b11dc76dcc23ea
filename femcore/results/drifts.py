"""Storey drifts, summed up from those of the single joints after any combination of modes or cases."""

import numpy as np

from femcore.arrays import Floats
from femcore.results.quantity import Layout, Quantity, dimensions
from femcore.results.table import Table


def _at_most(values: Floats, measure: Floats) -> Floats:
    return np.take_along_axis(values, measure.argmax(axis=1)[:, None], axis=1)[:, 0]


def storey_drifts(joint_drifts: Quantity, whole: Floats | None = None) -> Quantity:
    """Each storey's largest drift and drift ratio, and the mean of its two extreme drifts.

    If the steps are parts of a ``whole`` step, they are read at the joints where that has its extremes.
    """
    rows, deciding = joint_drifts.layout.rows, joint_drifts.values if whole is None else whole
    storeys = list(dict.fromkeys(rows["Storey"]))
    values = np.empty((len(joint_drifts.steps), len(storeys), 6))
    for index, storey in enumerate(storeys):
        own = rows["Storey"] == storey
        drifts, heights = joint_drifts.values[:, own], rows["Height"][own, None]
        # A column that passes a level without a joint drifts over more than this storey.
        short = heights[:, 0] <= heights.min() * 1.001
        shortest, judged = drifts[:, short], deciding[:, own][:, short]
        mean = (_at_most(shortest, judged) + _at_most(shortest, -judged)) / 2
        ratio = _at_most(drifts / heights, np.abs(deciding[:, own] / heights))
        values[:, index] = np.hstack((_at_most(shortest, np.abs(judged)), mean, ratio))
    layout = Layout(
        Table({"Storey": np.array(storeys, object)}), dimensions("DX DY MeanX MeanY", "RatioX RatioY", "L", "")
    )
    return Quantity(layout, joint_drifts.steps, values)
