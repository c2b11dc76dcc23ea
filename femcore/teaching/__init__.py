"""For a class in structural dynamics: small systems in one line, and what the solvers keep to themselves."""

from femcore.teaching.buildings import contributions, shear_building
from femcore.teaching.labelled import Matrices, Matrix, element_matrices, matrices
from femcore.teaching.methods import CentralDifference, Newmark, PiecewiseExact
from femcore.teaching.oscillator import Oscillator

__all__ = [
    "CentralDifference",
    "Matrices",
    "Matrix",
    "Newmark",
    "Oscillator",
    "PiecewiseExact",
    "contributions",
    "element_matrices",
    "matrices",
    "shear_building",
]
