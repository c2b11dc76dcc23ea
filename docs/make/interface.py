"""What is public: the manual lists it, and the tests keep it from breaking."""

import importlib
import inspect
from functools import cached_property

from femcore.results.case import RESULT_KINDS
from femcore.results.sections import InteractionSurface, MomentCurvature
from femcore.solvers.assembled import Assembled

_CODES = ("tbdy2018", "tdy2007", "combinations", "measures", "ts498")
MODULES = ("femcore", "femcore.teaching", "femcore.plots", *(f"femcore.codes.{name}" for name in _CODES))


def exported(module_name):
    module = importlib.import_module(module_name)
    return {name: getattr(module, name) for name in sorted(module.__all__)}


def returned():
    """The classes that users get from analyses, and never make."""
    importlib.import_module("femcore.results.hdf5")  # It imports every kind of result.
    return [*(RESULT_KINDS[kind] for kind in sorted(RESULT_KINDS)), MomentCurvature, InteractionSurface, Assembled]


def members(cls, inherited):
    """Each property and method."""
    owners = [base for base in cls.__mro__[::-1] if base.__module__.startswith("femcore")] if inherited else [cls]
    for name, member in {name: member for owner in owners for name, member in vars(owner).items()}.items():
        if name.startswith("_"):
            continue
        if isinstance(member, property | cached_property):
            yield name, member
        elif inspect.isroutine(method := getattr(cls, name, None)):
            yield name, method
