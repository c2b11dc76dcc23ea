"""The differences between the two programs' answers."""

from typing import Any

import numpy as np

from femcore.arrays import Floats

from . import on_femcore, on_opensees
from .drawing import draw


def _difference(ours: Floats, theirs: Floats) -> float:
    """As a share of the largest value; rotations and moments are judged apart from translations and forces."""
    if ours.shape != theirs.shape:
        raise ValueError(f"femcore's answer has the shape {ours.shape}, and OpenSees's {theirs.shape}")
    if ours.ndim == 1:
        return float(np.abs(ours / theirs - 1).max())
    gaps, sizes = (np.abs(values).reshape(-1, 2, 3).max(axis=(0, 2)) for values in (ours - theirs, theirs))
    return float((gaps / sizes).max())


def differences(ops: Any, kind: str, seed: int) -> dict[str, float]:
    """For each quantity of one frame."""
    frame = draw(kind, seed)
    ours, theirs = on_femcore.answers(frame), on_opensees.answers(ops, frame)
    return {name: _difference(ours[name], values) for name, values in theirs.items() if values.size}
