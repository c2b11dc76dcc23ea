"""The loads of static and buckling cases."""

from femcore.formats.csi.fields import DIRECTIONS
from femcore.formats.sap2000.context import Import

STATIC = "CASE - STATIC 1 - LOAD ASSIGNMENTS"


def static_loads(
    job: Import, name: str, table: str = STATIC, modes: bool = False
) -> tuple[dict[str, float], list[float]] | str:
    """A case's factors by pattern and its ground acceleration, or the load that cannot be honoured.

    With ``modes``, the caller reads the loads that are modes.
    """
    factors: dict[str, float] = {}
    acceleration = [0.0, 0.0, 0.0]
    for row in job.case_rows(table, name):
        kind, load = row.word("LoadType", "load pattern"), row.text("LoadName")
        direction = DIRECTIONS.get(row.word("LoadName").split()[-1], "")
        if kind.startswith("load"):
            factors[load] = factors.get(load, 0.0) + row.number("LoadSF")
        elif kind.startswith("accel") and direction in ("X", "Y", "Z"):
            acceleration["XYZ".index(direction)] += row.number("TransAccSF" if row.get("TransAccSF") else "LoadSF")
        elif not (modes and kind == "mode"):
            return f"a static case with the load '{load}' of type {row.text('LoadType')}"
    return factors, acceleration
