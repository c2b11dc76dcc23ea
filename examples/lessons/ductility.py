"""Ductility and R.

Give an oscillator 1/R of the strength that would keep it elastic. A flexible one then moves about as far as the elastic
one did, so its ductility is about R. A stiff one needs far more, which is why regulations lower R at short periods.
"""

import matplotlib.pyplot as plt
import numpy as np

import femcore as fc
from femcore.teaching import Oscillator

R = 4
design = fc.TBDY2018Spectrum("DD2", SS=0.88, S1=0.24, site="ZC")
motions = [fc.artificial_motion(design, seed=seed, duration=12, dt=0.02, periods=(0.1, 3)) for seed in range(3)]
periods = [0.1, 0.15, 0.2, 0.3, 0.5, 0.7, 1, 1.5, 2]


def shaken(period: float, motion: fc.Motion) -> tuple[fc.Table, fc.Table]:
    """The steps of the elastic oscillator, and of the weaker one."""
    elastic = Oscillator(period).shake(motion)
    return elastic, Oscillator(period, strength=np.abs(elastic["fs"]).max() / R).shake(motion)


def ductility(period: float, motion: fc.Motion) -> float:
    elastic, yielding = shaken(period, motion)
    return float(R * np.abs(yielding["u"]).max() / np.abs(elastic["u"]).max())


demands = np.array([[ductility(period, motion) for motion in motions] for period in periods])
print(fc.Table({"Period": periods, "Mean ductility": demands.mean(axis=1)}))

figure, (loops, spectrum) = plt.subplots(1, 2, figsize=(10, 4), layout="constrained")
for steps, label in zip(shaken(1, motions[0]), ("Elastic", f"R = {R}"), strict=True):
    loops.plot(1000 * steps["u"], steps["fs"], label=label)
spectrum.plot(periods, demands, ".", color="grey")
spectrum.plot(periods, demands.mean(axis=1), "C1", label="Mean of three motions")
spectrum.axhline(R, color="k", linestyle="--", label="Equal displacements")
loops.set(title="T = 1 s, and a mass of 1 t", xlabel="Displacement (mm)", ylabel="Force (kN)")
spectrum.set(title=f"What R = {R} demands", xlabel="Period (s)", ylabel="Ductility", ylim=(0, None))
loops.legend()
spectrum.legend()
figure.savefig("ductility.png")
plt.show()
