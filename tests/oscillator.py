"""A yielding oscillator, with none of femcore's code."""

import numpy as np


def peak_oriented_peak(mass, stiffness, yielding, leaning, damping, ground, step, parts=20):
    """Clough's oscillator with P-delta, by central differences.

    ``damping`` is Rayleigh's two factors, of which the second acts on the elastic part of the motion.
    """
    dt = step / parts
    before = moved = force = change = peak = origin = 0.0
    reached = {1: yielding / stiffness, -1: -yielding / stiffness}
    for acceleration in np.interp(np.arange(parts * len(ground)) / parts, np.arange(len(ground)), ground):
        push = (
            -mass * acceleration
            - force
            + leaning * moved
            - (damping[0] * mass * (moved - before) + damping[1] * change) / dt
        )
        before, moved = moved, 2 * moved - before + push * dt**2 / mass
        sense, trial = 1 if moved > before else -1, force + stiffness * (moved - before)
        if force * sense <= 0 < trial * sense:
            origin = before - force / stiffness
        if trial * sense > 0:
            towards = yielding * (moved - origin) / (reached[sense] - origin)
            trial = sense * min(abs(trial), towards, yielding)
        change, force, peak = trial - force, trial, max(peak, abs(moved))
        reached[sense] = sense * max(sense * reached[sense], sense * moved)
    return peak
