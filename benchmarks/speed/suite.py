"""Twelve records on the hinged frame, in one process on one thread and then in two."""

import os
import time
from unittest import mock

import femcore as fc

from . import hinged
from .common import Answers, Options
from .frames import DT, MASS_DAMPING, Plan, ground

RECORDS, STEPS = 12, 3000


def _seconds(model: fc.Model, workers: int) -> float:
    began = time.perf_counter()
    with mock.patch.dict(os.environ, FEMCORE_THREADS="1"):
        model.run("SUITE", workers=workers)
    return time.perf_counter() - began


def on_femcore(options: Options) -> Answers:
    """Starting the two processes is part of their time."""
    steps, model = options.steps or STEPS, hinged.build(Plan(2, 5, 4) if options.warm_up else hinged.PLAN)
    for number in range(1 if options.warm_up else RECORDS):
        pair = {f"{axis}{number}": ground(steps, number + part) for part, axis in enumerate("XY", 1)}
        model.add(fc.TimeSeries(name, values, DT, unit="model") for name, values in pair.items())
        model.add(fc.Recording(f"R{number}", list(pair)))
    damping = fc.Damping(mass=MASS_DAMPING)
    model.add(fc.NonlinearHistory("SHAKE", damping=damping, after="GRAVITY"), fc.Suite("SUITE", "SHAKE"))
    one, two = _seconds(model, 1), _seconds(model, 2)
    return {"one_process_seconds": one, "two_processes_seconds": two, "times_faster": one / two}
