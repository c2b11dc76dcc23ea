"""A rectangular section by Annex 7B of TDY 2007, in strips, with none of femcore's code. In kN and m."""

import numpy as np
from scipy.optimize import brentq


def concrete(strain, fc=20e3):
    """Unconfined, and positive in compression."""
    modulus = 5000e3 * np.sqrt(fc / 1e3)
    r, x = modulus / (modulus - fc / 0.002), np.clip(strain, 0, 0.004) / 0.002
    return fc * x * r / (r - 1 + x**r) * np.clip((0.005 - strain) / 0.001, 0, 1)


def s420(strain):
    size = np.minimum(np.abs(strain), 0.1)
    hardened = 550e3 - 130e3 * (0.1 - size) ** 2 / (0.1 - 0.008) ** 2
    return np.sign(strain) * np.where(size <= 0.008, np.minimum(200e6 * size, 420e3), hardened)


class Strips:
    """``rows`` are the bars' depths from the compressed face, and their areas."""

    def __init__(self, depth, width, rows, law=concrete):
        self.depth, self.width, self.law, (self.at, self.areas) = depth, width, law, np.transpose(rows)
        self.y = (np.arange(500) + 0.5) * depth / 500

    def forces(self, face, curvature):
        strips = self.law(face - curvature * self.y) * self.width * self.depth / 500
        bars = (s420(face - curvature * self.at) - self.law(face - curvature * self.at)) * self.areas
        return strips.sum() + bars.sum(), strips @ (self.depth / 2 - self.y) + bars @ (self.depth / 2 - self.at)

    def state(self, N, curvature):
        """The moment, the strain of the compressed face, and that of the furthest bars."""
        face = brentq(lambda strain: self.forces(strain, curvature)[0] - N, -0.01, 0.0045)
        return self.forces(face, curvature)[1], face, curvature * self.at.max() - face

    def reaching(self, N, face, steel):
        """The curvature at which the first of two strains is reached."""
        d = self.at.max()
        crushing = brentq(lambda curvature: self.forces(face, curvature)[0] - N, 1e-6, 5)
        if crushing * d - face < steel:
            return crushing
        return brentq(lambda curvature: self.forces(curvature * d - steel, curvature)[0] - N, 1e-9, crushing)

    def capacity(self, N):
        return self.state(N, self.reaching(N, 0.003, 0.01))[0]

    def yield_curvature(self, N):
        first = self.reaching(N, 0.002, 0.0021)
        return first * self.capacity(N) / self.state(N, first)[0]
