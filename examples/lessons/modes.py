"""Modes and mass participation.

Each mode acts as an oscillator with a part of the building's mass, and the parts add up to the whole. The first mode
has most of it, and nearly all of the roof's displacement. The higher modes matter most in the top storey's shear.
"""

import matplotlib.pyplot as plt
import numpy as np

import femcore as fc
from femcore import teaching

model = teaching.shear_building(masses=200, stiffnesses=[1e5] * 5)
model.add(fc.TBDY2018Spectrum("DD2", SS=0.88, S1=0.24, site="ZC"), fc.ResponseSpectrum("EX", {"X": "DD2"}))
modal = model.run()["MODAL"]
print(teaching.matrices(model), modal.modes().select("Mode", "Period", "UX", "SumUX"), sep="\n\n")

by_mode = teaching.contributions(model, "EX")
peaks = {
    "Roof displacement": by_mode.displacements().where(Joint="5")["U1"],
    "Base shear": by_mode.base_reactions()["FX"],
    "Top storey's shear": by_mode.frame_forces().where(Frame="C5", Station=0)["V2"],
}
shares = {name: values**2 / (values**2).sum() for name, values in peaks.items()}

figure, (shapes, bars) = plt.subplots(1, 2, figsize=(10, 4), layout="constrained")
for mode in range(3):
    shape = modal.displacements().where(Step=mode + 1)["U1"]
    label = f"Mode {mode + 1}: {modal.periods[mode]:.2f} s, {modal.modes()['UX'][mode]:.0%} of the mass"
    shapes.plot(shape / shape[-1], range(6), "o-", label=label)
    bars.bar(np.arange(3) + (mode - 1) / 4, [100 * share[mode] for share in shares.values()], width=0.25)
shapes.set(title="Shapes", xlabel="Displacement / the roof's", ylabel="Floor")
bars.set(title="Who matters where", ylabel="Share of the sum of squares (%)", xticks=range(3), xticklabels=shares)
figure.legend(loc="outside lower center", ncols=3)
figure.savefig("modes.png")
plt.show()
