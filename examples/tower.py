"""A core-and-frame tower of 26 storeys, or its twin of 25, checked by TBDY 2018 and set beside its ETABS results.

It is from İ. F. Kapıdaş (2019), MSc thesis, Konya Technical University, which states the site, storeys, sections,
materials, loads and weights. At 94 m it is a tall building and takes stages I and II; the twin, at 90.5 m, is not.

Inferred from the thesis's tables: the whole plan, as its drawings were not available. Chosen because they fit the
published periods best: floors with no bending stiffness, and beams that go on into the walls. The agreement therefore
supports the plan, and is no blind prediction. Assumed: the mesh, the floors' inertia, and all reinforcement but that
of the lowest columns, the beams away from the core, and the walls' webs.

The thesis's stage I shears contradict its own modes, so its response is compared after scaling to its base shear, with
one Ra for all modes. The design check follows the regulation instead, in R, γE, Ct and stage II. Its columns
carry the whole live load, and some then exceed 0.40·Ac·fck, which they do not with the thesis's smaller forces.
"""

from collections.abc import Iterator

import numpy as np

import femcore as fc
from femcore.codes import tbdy2018
from femcore.examples.published import NO_TEST, Check, comparison
from femcore.examples.tower_model import storey, structure

SITE = tbdy2018.Site("ZC", DD1=(0.692, 0.149), DD2=(0.308, 0.073), DD3=(0.101, 0.028), DD4=(0.070, 0.020))
ROLES = {"coupling beam": ["LINK in walls"]}
SHAPES = ("UY", "RZ", "UX") * 2
# Each mode's period, and its share of the mass
MODES = {
    (26, "MODAL"): "3.670 0.7286  3.261 0.7422  2.701 0.6803  1.053 0.1317  0.982 0.1398  0.654 0.1926",
    (26, "MODAL II"): "2.709 0.7326  2.425 0.7464  2.093 0.6777  0.790 0.1303  0.735 0.1359  0.501 0.1901",
    (25, "MODAL"): "3.499 0.7286  3.117 0.7424  2.552 0.6816  0.999 0.133  0.937 0.141  0.619 0.1938",
}
# The base shear; a wall's roof displacement and largest drift in mm; the shears of storey 13 and of the top; θ
RESPONSES = {
    (26, "X"): ("12511", "31.9", "1.425", "7035", "2018", "0.0250"),
    (26, "Y"): ("12644", "64.0", "2.988", "8020", "2561", "0.0570"),
    (25, "X"): ("25253", "60.4", "2.80", "13965", "4146", "0.0233"),
    (25, "Y"): ("25246", "121.2", "5.85", "15824", "5222", "0.0536"),
}


def build(storeys: int = 26) -> fc.Model:
    model = structure(storeys)
    return model.add(
        tbdy2018.cracked(model, roles=ROLES),
        SITE.spectrum("DD2"),
        fc.Modal("MODAL", modes=3 * storeys, modifiers="cracked"),
        [fc.ResponseSpectrum(f"SPEC-{axis}", {axis: "DD2"}) for axis in "XY"],
        fc.Static("WEIGHT", {"G": 1, "Q": 0.3, "S": 0.3}),
        fc.TBDY2018Design(
            site=SITE,
            system="A15",
            dead="G",
            live="Q",
            snow="S",
            mass_source="PUBLISHED",
            roles=ROLES,
            infill="separated",
        ),
    )


def stage_iii() -> fc.TBDY2018Assessment:
    """The procedure, for the structure with 11 pairs of records."""
    return fc.TBDY2018Assessment(
        site=SITE, dead="G", live="Q", snow="S", occupancy="office", mass_source="PUBLISHED", roles=ROLES
    )


def _modes(modes: fc.Table, label: str, printed: str, percents: tuple[float, float]) -> Iterator[Check]:
    values = printed.split()
    for index, shape in enumerate(SHAPES):
        yield Check(f"{label}: period {index + 1} (s)", modes["Period"][index], values[2 * index], percents[index // 3])
        yield Check(f"{label}: its {shape}", modes[shape][index], values[2 * index + 1], absolute=0.01)


def _response(results: fc.Results, storeys: int, axis: str) -> Iterator[Check]:
    """The thesis takes a drift as the difference of two combined displacements."""
    base, roof, drift, middle, top, _ = RESPONSES[storeys, axis]
    case, model = results[f"SPEC-{axis}"], results.model
    shears = case.storey_forces().where(Location="Bottom")[f"F{axis}"][::-1]
    scale, joints = float(base) / shears[0], [model.joint_at(16, 16, level.elevation) for level in model.levels()]
    moved = 1e3 * scale * np.sort(case.displacements().where(Joint=joints)["U1" if axis == "X" else "U2"])
    yield Check(f"Scaled, in {axis}: roof displacement (mm)", moved[-1], roof, 5)
    yield Check(f"Scaled, in {axis}: largest drift (mm)", np.diff(moved).max(), drift, 5)
    yield Check(f"Scaled, in {axis}: shear of storey 13 (kN)", scale * shears[12], middle, 5)
    yield Check(f"Scaled, in {axis}: shear of the top storey (kN)", scale * shears[-1], top, 8)


def _design(assessment: fc.Assessment, storeys: int) -> Iterator[Check]:
    values, rows = assessment.table("parameters"), assessment.table("storeys")
    for axis in "XY":
        theta = rows.where(Direction=axis)["Theta"].max()
        yield Check(f"Design check: largest θ in {axis}", theta, RESPONSES[storeys, axis][-1], NO_TEST)
    if storeys == 26:
        yield from _modes(assessment.results["MODAL II"].modes(), "Stage II", MODES[26, "MODAL II"], (5, 5))
        for axis, shear, share in (("X", "18463", "0.635"), ("Y", "11998", "0.475")):
            yield Check(f"Stage II: base shear in {axis} (kN)", values.value(axis, Symbol="Vt II"), shear, 6)
            yield Check(
                f"Design check: walls' share in {axis}", values.value(axis, Symbol="wall share"), share, NO_TEST
            )
        axial = assessment.checks.where(Clause="7.3.1.2")["Value"][0]
        yield Check("Design check: largest N/(Ac·fck) of a column", axial, 16_042 / (0.81 * 60e3), NO_TEST)
        yield Check("Design check: least base shear (kN)", values.value("X", Symbol="VtE"), "13782", 2)


def published(results: fc.Results, assessment: fc.Assessment, storeys: int = 26) -> Iterator[Check]:
    yield from _modes(results["MODAL"].modes(), "Stage I", MODES[storeys, "MODAL"], (3, 5))
    carried = np.abs(results["WEIGHT"].storey_forces().where(Location="Bottom")["FZ"])
    for number in (storeys, 20, 10, 1):
        weight = np.diff(carried, prepend=0)[storeys - number]
        yield Check(f"Weight of storey {number}, from the loads (kN)", weight, storey(number, storeys)[2], 2)
    for axis in "XY":
        yield from _response(results, storeys, axis)
    yield from _design(assessment, storeys)


def report(results: fc.Results, assessment: fc.Assessment, storeys: int = 26) -> dict[str, fc.Table]:
    return {"Beside the published ETABS results": comparison(published(results, assessment, storeys))}
