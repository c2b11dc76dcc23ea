"""SRSS against CQC against a time history.

This square building has its mass a little off the centre, so two modes of almost one period sway along its diagonals.
Shaken in X, they move together: they add in X and cancel in Y. SRSS takes them as independent and gets both wrong.
CQC keeps their signs (Wilson, Der Kiureghian and Bayo, 1981).
"""

import matplotlib.pyplot as plt
import numpy as np

import femcore as fc
from femcore import teaching

design = fc.TBDY2018Spectrum("DD2", SS=0.88, S1=0.24, site="ZC")
motion = fc.artificial_motion(design, seed=1, duration=15, dt=0.02, periods=(0.1, 3))
periods = np.geomspace(0.02, 2, 300)

model = fc.Model("kN, m").add(
    [fc.Rectangle("RC", "C30", 0.45, 0.45), fc.Grid([0, 6, 12], [0, 6, 12]), fc.Storeys([3] * 4, diaphragm="rigid")],
    [fc.Columns("RC"), fc.Beams("RC"), fc.Support("Base"), fc.LineMass("Beams", 1.5)],
    [fc.JointMass(f"C3@S{storey}", 8) for storey in range(1, 5)],
    [fc.MassSource(vertical=False), fc.Modal(modes=12)],
    fc.TabulatedSpectrum("OWN", periods.tolist(), motion.spectrum(periods).psa.tolist()),
    [fc.ResponseSpectrum(rule, {"X": "OWN"}, modes_by=rule) for rule in ("SRSS", "CQC")],
    [fc.TimeSeries.of("QUAKE", motion), fc.ModalHistory("History", {"X": "QUAKE"}, dt=0.005, keep="base-reactions")],
)
results = model.run()
print(results["MODAL"].modes().select("Mode", "Period", "UX", "UY", "RZ").take(slice(3)), end="\n\n")
print(teaching.contributions(model, "CQC").base_reactions().select("Step", "FX", "FY").take(slice(3)), end="\n\n")
print(results.table("base-reactions", ["SRSS", "CQC", "History"]).select("Case", "Step", "FX", "FY"))

history = results["History"].history("base-reactions")
figure, axes = plt.subplots(1, 2, figsize=(10, 4), sharey=True, layout="constrained")
for ax, force, title in zip(axes, ("FX", "FY"), ("Along the shaking", "Across it"), strict=True):
    ax.plot(history["Time"], np.abs(history[force]), color="grey", linewidth=0.8, label="History")
    for rule, colour in (("SRSS", "C3"), ("CQC", "C0")):
        ax.axhline(results[rule].base_reactions().value(force), color=colour, label=rule)
    ax.set(title=title, xlabel="Time (s)", ylabel=f"Size of {force} at the base (kN)")
axes[1].legend()
figure.savefig("modal_combination.png")
plt.show()
