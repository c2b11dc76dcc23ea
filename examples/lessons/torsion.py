"""Diaphragms and torsion.

A long storey is pushed across its width. With a wall at each end, a rigid floor moves straight, and a real slab also
bends between the walls. With one wall the floor turns about it, and the far columns move almost twice the mean.
"""

import matplotlib.pyplot as plt
import numpy as np

import femcore as fc

LINES = {"A": 0, "B": 8, "C": 16, "D": 24, "E": 32, "F": 40}


def sway(walls: str, diaphragm: str) -> list[float]:
    """In mm, of the floor's long edge, with walls on these grid lines."""
    model = fc.Model("kN, m").add(
        [
            fc.Rectangle("RC", "C30", 0.4, 0.4),
            fc.ShellSection("SLAB", "C30", 0.12),
            fc.ShellSection("WALL", "C30", 0.2),
        ],
        [fc.Grid(list(LINES.values()), [0, 6]), fc.Storeys([4], diaphragm=diaphragm)],
        [fc.Columns("RC"), fc.Beams("RC"), fc.Slabs("SLAB"), fc.Support("Base")],
        [fc.Walls("WALL", [f"{line}1", f"{line}2"]) for line in walls],
        [fc.Pattern("EY"), fc.FloorForce("EY", "S1", fy=1000, at=(20, 3)), fc.Static("EY")],
    )
    moved = model.run()["EY"].displacements()
    return [1000 * moved.value("U2", Joint=f"{line}1@S1") for line in LINES]


layouts = {"Two walls": "AF", "One wall": "A"}
figure, axes = plt.subplots(1, 2, figsize=(10, 4), layout="constrained")
found = {}
for ax, (title, walls) in zip(axes, layouts.items(), strict=True):
    for diaphragm in ("rigid", "semi-rigid"):
        moved = found[title, diaphragm] = np.array(sway(walls, diaphragm))
        ends = moved[[0, -1]]
        print(
            f"{title}, {diaphragm}: at most {moved.max():.2f} mm; worse end / mean = {ends.max() / np.mean(ends):.2f}"
        )
        ax.plot(LINES.values(), moved, "o-", label=f"A {diaphragm} floor")
    ax.set(title=title, xlabel="Along the building (m)", ylabel="Sway (mm)", ylim=(0, None))
axes[1].legend()
figure.savefig("torsion.png")
plt.show()
