"""The stability of integrators.

An undamped oscillator that is let go should swing for ever. The central difference does so only while dt < T/π, and the
linear acceleration while dt < 0.551·T. The average acceleration always does, but stable is not accurate: its period
lengthens.
"""

import warnings

import matplotlib.pyplot as plt
import numpy as np

from femcore.teaching import CentralDifference, Newmark, Oscillator

methods = {
    "Central difference": CentralDifference(),
    "Linear acceleration": Newmark(beta=1 / 6),
    "Average acceleration": Newmark(),
}
oscillator = Oscillator(period=1, damping=0)
exact = oscillator.free(u0=1, duration=4)

figure, axes = plt.subplots(3, 1, figsize=(9, 7), sharex=True, layout="constrained")
peaks = {}
for ax, dt in zip(axes, (0.1, 0.33, 0.57), strict=True):
    ax.plot(exact["Time"], exact["u"], color="lightgrey", linewidth=3, label="Exact")
    for name, method in methods.items():
        with warnings.catch_warnings(action="ignore"):  # femcore warns of an unstable step
            steps = oscillator.free(u0=1, duration=20, dt=dt, method=method)
        peaks[name, dt] = np.abs(steps["u"]).max()
        print(f"dt = {dt} T, {name}: grows {peaks[name, dt]:.3g} times in 20 periods")
        ax.plot(steps["Time"], steps["u"], ".-", label=name)
    ax.set(title=f"dt = {dt}·T", ylabel="u / u0", xlim=(0, 4), ylim=(-3, 3))

axes[-1].set_xlabel("Time / T")
figure.legend(*axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=4)
figure.savefig("stability.png")
plt.show()
