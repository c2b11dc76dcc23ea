"""A material of your own: a self-centring spring, beside one that yields.

A law is a function from a strain, its parameters and its last state to a stress, a tangent and the next state. This one
has flag-shaped loops, so it dissipates energy and still comes back to where it started.
"""

from collections.abc import Sequence

import matplotlib.pyplot as plt

import femcore as fc


def flag(strain: float, parameters: Sequence[float], state: Sequence[float]) -> tuple[float, float, tuple[float]]:
    """Slips outward at ``strength``, and back at ``recovery``. The state is the slip."""
    stiffness, strength, recovery = parameters[0], parameters[1], parameters[2]
    sign = 1.0 if strain >= 0 else -1.0
    size, slip = sign * strain, max(sign * state[0], 0.0)
    new_slip = max(min(slip, size - recovery / stiffness), size - strength / stiffness, 0.0)
    slipping = new_slip > 0 and new_slip != slip
    return sign * stiffness * (size - new_slip), 0.0 if slipping else stiffness, (sign * new_slip,)


laws = [fc.Bilinear("Yielding", 16000, 150), fc.UserLaw("Self-centring", flag, (16000, 150, 50))]
figure, (loops, sways) = plt.subplots(1, 2, figsize=(10, 4), layout="constrained")
moved = {}
for law in laws:
    model = fc.Model("kN, m", active="UX").add(
        [fc.Joint("DECK"), fc.JointMass("DECK", 100), fc.Sine("PULSE", period=0.8, cycles=1, amplitude=0.3)],
        [law, fc.LinkSection("SPRING", laws={"U2": law.name}), fc.Link("L", j="DECK", section="SPRING")],
        fc.NonlinearHistory(
            "H", {"X": "PULSE"}, duration=8, damping=fc.Damping(mass=1.25), keep=["displacements", "link-forces"]
        ),
    )
    result = model.run()["H"]
    steps = result.history("displacements")
    moved[law.name] = steps["U1"]
    print(f"{law.name}: {1000 * abs(steps['U1']).max():.0f} mm at most, and {1000 * abs(steps['U1'][-1]):.0f} mm left")
    loops.plot(steps["U1"], result.history("link-forces")["V2"])
    sways.plot(steps["Time"], steps["U1"], label=law.name)

loops.set(xlabel="Displacement (m)", ylabel="Force (kN)")
sways.set(xlabel="Time (s)", ylabel="Displacement (m)")
sways.legend()
figure.savefig("own_material.png")
plt.show()
