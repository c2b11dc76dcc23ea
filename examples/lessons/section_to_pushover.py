"""From section to hinge to pushover.

The section gives a moment for each curvature. The curvature past yield, over a hinge's length, is a plastic rotation.
The column then carries M/H, and sways by its elastic bending plus that rotation times H. So the column is less ductile
than its section.
"""

import matplotlib.pyplot as plt

import femcore as fc

HEIGHT, LOAD, HINGE = 3.0, 900.0, 0.25

model = fc.Model("kN, m", active="XZ").add(
    fc.Rectangle("C", "C30", 0.5, 0.5),
    fc.Reinforcement("C", "B420C", cover=0.03, bars=(12, 0.02), hoops=fc.Hoops(0.01, 0.1, legs=4)),
)
curve = fc.SectionAnalysis(model, "C").moment_curvature(P=-LOAD)
cracked = fc.Modifiers(i33=curve.stiffness / (model.material("C30").settled(model.units).E * 0.5**4 / 12))

model.add(
    [fc.Joint("FOOT"), fc.Joint("TOP", z=HEIGHT), fc.Support("FOOT")],
    fc.Frame("COLUMN", "FOOT", "TOP", "C", modifiers=cracked),
    [fc.SectionHinge("H", "M3", P=-LOAD, length=HINGE), fc.FrameHinges("COLUMN", "H", at=[0])],
    [fc.Pattern("G"), fc.JointLoad("G", "TOP", fz=-LOAD), fc.NonlinearStatic("G")],
    [fc.Pattern("F"), fc.JointLoad("F", "TOP", fx=1), fc.Pushover("PUSH", "X", [0.2], loads="F", after="G", steps=200)],
)
push = model.run()["PUSH"]
section, hinge, capacity = curve.table(), push.hinges(), push.capacity()
print(curve)
sways = capacity["Displacement"][capacity["BaseShear"] >= 0.999 * curve.effective_yield.moment / HEIGHT]
print(f"The section's ductility is {curve.ductility:.1f}, and the column's {sways[-1] / sways[0]:.1f}.")

figure, axes = plt.subplots(1, 3, figsize=(12, 4), layout="constrained")
axes[0].plot(section["Curvature"], section["Moment"])
axes[0].plot(*zip((0, 0), curve.effective_yield, curve.ultimate, strict=True), "o--", label="Idealised")
axes[1].plot(abs(hinge["Plastic"]), abs(hinge["Force"]))
axes[2].plot(capacity["Displacement"], capacity["BaseShear"])
axes[0].set(title="Section", xlabel="Curvature (1/m)", ylabel="Moment (kN·m)")
axes[1].set(title="Hinge", xlabel="Plastic rotation (rad)", ylabel="Moment (kN·m)")
axes[2].set(title="Column", xlabel="Sway (m)", ylabel="Base shear (kN)")
axes[0].legend()
figure.savefig("section_to_pushover.png")
plt.show()
