"""Stepping a nonlinear case, to stop it by a rule of your own.

``steps`` gives each step's results as soon as it converges. This pushover counts the hinges as they form, and is left
when any storey has drifted by 2 %.
"""

import matplotlib.pyplot as plt

import femcore as fc

model = fc.Model("kN, m", active="XZ").add(
    [fc.Rectangle("RC", "C30", 0.45, 0.3), fc.Grid([0, 6, 12]), fc.Storeys([4, 3, 3])],
    [fc.Columns("RC"), fc.Beams("RC"), fc.Support("Base"), fc.LineMass("Beams", 3)],
    [fc.Hinge("BEAM", "M3", [(0, 100), (0.05, 110)]), fc.FrameHinges("Beams", "BEAM")],
    [fc.Hinge("COLUMN", "M3", [(0, 200), (0.05, 220)]), fc.FrameHinges("Columns", "COLUMN")],
    fc.Pushover("PUSH", "X", target=[0.5], steps=125),
)

rows = []
for step in model.assemble().steps("PUSH"):
    capacity, drift = step.capacity(), step.storey_drifts()["RatioX"].max()
    rows.append(
        (capacity.value("Displacement"), capacity.value("BaseShear"), (step.hinges()["State"] > 0).sum(), drift)
    )
    if drift >= 0.02:
        break

path = fc.Table.of_rows(["Roof", "Shear", "Hinges", "Drift"], rows, {"Roof": "m", "Shear": "kN"})
print(path.text(20))

figure, ax = plt.subplots(figsize=(7, 4), layout="constrained")
points = ax.scatter(path["Roof"], path["Shear"], c=path["Hinges"])
figure.colorbar(points, label="Hinges that have yielded")
ax.set(title="Stopped at a storey drift of 2 %", xlabel="Roof displacement (m)", ylabel="Base shear (kN)")
figure.savefig("stepping.png")
plt.show()
