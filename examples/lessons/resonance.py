"""The oscillator and resonance.

A slow force is carried by the spring and a fast one by the mass. At the oscillator's own period the two cancel, so the
motion grows until the damping alone resists it, at 1/(2ζ) times the static displacement.
"""

import matplotlib.pyplot as plt
import numpy as np

from femcore.teaching import Oscillator

figure, (in_time, settled) = plt.subplots(1, 2, figsize=(10, 4), layout="constrained")
peaks = {}
for damping in (0.05, 0.1, 0.25):
    oscillator = Oscillator(period=1, damping=damping)
    # This force would give a static displacement of one.
    steps = oscillator.harmonic(amplitude=oscillator.stiffness, period=1, cycles=20)
    steady = oscillator.steady_state(np.linspace(0, 2.5, 501))
    peaks[damping] = np.abs(steps["u"]).max()
    print(f"ζ = {damping:.0%}: {peaks[damping]:.2f} times the static displacement; 1/(2ζ) = {0.5 / damping:g}")
    in_time.plot(steps["Time"], steps["u"])
    settled.plot(steady["Ratio"], steady["Rd"], label=f"ζ = {damping:.0%}")

in_time.set(title="Forced at its own period", xlabel="Time (s)", ylabel="Displacement / static")
settled.set(title="Once it has settled", xlabel="Forcing frequency / natural frequency", ylabel="Amplitude / static")
settled.legend()
figure.savefig("resonance.png")
plt.show()
