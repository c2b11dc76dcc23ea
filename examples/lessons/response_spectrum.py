"""Building a response spectrum.

Shake an oscillator and keep its largest displacement D. Do so for every period, and that is the spectrum. ω²·D is the
spring's force over the mass; for a very stiff oscillator it is the ground's own peak acceleration.
"""

import matplotlib.pyplot as plt
import numpy as np

import femcore as fc
from femcore.teaching import Oscillator

design = fc.TBDY2018Spectrum("DD2", SS=0.88, S1=0.24, site="ZC")
motion = fc.artificial_motion(design, seed=1, duration=15, dt=0.02, periods=(0.1, 3))
periods = np.geomspace(0.02, 3, 30)

D = np.array([np.abs(Oscillator(period).shake(motion)["u"]).max() for period in periods])
A = (2 * np.pi / periods) ** 2 * D / 9.80665
print(fc.Table({"Period": periods, "D": D, "A": A}, {"Period": "s", "D": "m", "A": "g"}))
print(f"The ground's peak is {motion.pga:.3f} g. motion.spectrum(periods) does all this in one call.")

figure, (histories, displacements, accelerations) = plt.subplots(1, 3, figsize=(12, 4), layout="constrained")
displacements.plot(periods, D, "k.-")
for index in (27, 23, 19):
    steps = Oscillator(periods[index]).shake(motion)
    (line,) = histories.plot(steps["Time"], steps["u"], label=f"T = {periods[index]:.2f} s")
    displacements.plot(periods[index], D[index], "o", color=line.get_color(), markersize=10)
accelerations.plot(periods, A, "k.-", label="This motion")
accelerations.plot(periods, design(periods), "--", color="grey", label="The design spectrum")
histories.set(title="Three oscillators", xlabel="Time (s)", ylabel="Displacement (m)")
displacements.set(title="Their peaks, among the others", xlabel="Period (s)", ylabel="D (m)")
accelerations.set(title="As pseudo-accelerations", xlabel="Period (s)", ylabel="ω²·D (g)")
histories.legend()
accelerations.legend()
figure.savefig("response_spectrum.png")
plt.show()
