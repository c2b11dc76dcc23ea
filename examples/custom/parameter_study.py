"""A parameter study: how deep must the beams be to hold a frame's drift?

A model is data, so a study is a loop that edits one record and runs again. Deeper beams help less and less, because
the columns' own bending remains.
"""

import matplotlib.pyplot as plt
import numpy as np

import femcore as fc

model = fc.Model("kN, m", active="XZ").add(
    [fc.Rectangle("COLUMN", "C30", 0.5, 0.5), fc.Rectangle("BEAM", "C30", 0.3, 0.3)],
    [fc.Grid([0, 6, 12, 18]), fc.Storeys([3] * 6), fc.Columns("COLUMN"), fc.Beams("BEAM"), fc.Support("Base")],
    [fc.LineMass("Beams", 4), fc.Modal(modes=6)],
    [fc.TBDY2018Spectrum("DD2", SS=0.88, S1=0.24, site="ZC"), fc.ResponseSpectrum("EX", {"X": "DD2"})],
)

rows = []
for depth in np.linspace(0.3, 1.0, 8):
    model.edit(model.sections["BEAM"], depth=depth)
    results = model.run()
    drift = results["EX"].storey_drifts()["RatioX"].max()
    rows.append((depth, results["MODAL"].periods[0], 100 * drift, results["EX"].base_reactions().value("FX")))

units = {"Depth": "m", "Period": "s", "Drift": "%", "Shear": "kN"}
study = fc.Table.of_rows(list(units), rows, units)
print(study)

figure, axes = plt.subplots(1, 3, figsize=(12, 4), layout="constrained")
for ax, column in zip(axes, study.columns[1:], strict=True):
    ax.plot(study["Depth"], study[column], "o-")
    ax.set(xlabel="Depth of the beams (m)", ylabel=f"{column} ({study.units[column]})", ylim=(0, None))
figure.savefig("parameter_study.png")
plt.show()
