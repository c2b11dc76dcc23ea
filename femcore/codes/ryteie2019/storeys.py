"""From the members' states to the storeys', and the tables of both."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from femcore.arrays import Flags, Floats, floats
from femcore.codes.building.members import COLUMN
from femcore.codes.checks import UNKNOWN, Check
from femcore.codes.measures import ratio
from femcore.codes.performance.ends import P
from femcore.codes.ryteie2019.classes import Classified
from femcore.codes.ryteie2019.setting import PROVISIONAL, Setting
from femcore.results.table import Table

WITHIN, OVER = "within limit", "over limit"
RISKY, NOT_RISKY = "risky", "not risky"
_DIMENSIONS = {"NK": "F", "Ve": "F", "Vr": "F", "Me": "F·L", "Mp": "F·L", "Rotation": "rad"}
_ROUNDING = 1 + 1e-9


def exceeds(value: Floats, limit: Floats | float) -> Flags:
    return np.asarray(value > limit * _ROUNDING + 1e-12)


def beam_factor(share: Floats, divisor: float = 0.6) -> Floats:
    """γ of Eq. 6.3, from the share of a storey's beams that are over their limits.

    >>> beam_factor(np.array([0.2, 0.35, 0.5])).round(9).tolist()
    [1.0, 0.5, 0.0]
    """
    return floats(np.clip((1 - 2 * share) / divisor, 0, 1))


def shear_shares(
    setting: Setting, gravity: Floats, shears: Floats, failed: Flags, whole: Floats | float = 0
) -> dict[str, Floats]:
    """The columns of each storey's row. Its shear is ``whole``, or without that the sum of its members'."""
    ends, rows = setting.ends, []
    stresses = (-gravity[..., P] / (setting.webs.fc * ends.areas)).max(axis=1)
    for storey in range(len(setting.storeys)):
        crossing = ends.crossing(storey)
        mean = stresses[crossing].mean() if crossing.any() else np.nan
        rows.append((mean, shears[crossing].sum(), shears[ends.carrying(storey, failed)].sum()))
    stress, total, lost = floats(rows).T
    total = np.where(np.greater(whole, 0), whole, total)
    share = np.where(np.isnan(stress), np.nan, np.minimum(lost / np.where(total > 0, total, np.inf), 1))
    return {
        "Stress": stress,
        "Shear": total,
        "FailedShear": lost,
        "Share": share,
        "Limit": setting.tables.storeys.at(stress),
    }


def report_storeys(
    setting: Setting, label: str, columns: Mapping[str, Floats], risky: Flags, known: bool = True
) -> None:
    """Add one direction's rows to the table ``storeys``."""
    names, force = setting.building.storeys, setting.model.units.force
    states = np.where(risky, RISKY, np.where(known & ~np.isnan(columns["Share"]), NOT_RISKY, UNKNOWN))
    verdicts: dict[str, Any] = {"State": states, "Tables": [setting.standing] * len(names)}
    labels, units = {"Direction": [label] * len(names), "Storey": names}, {"Shear": force, "FailedShear": force}
    table = Table({**labels, **columns, **verdicts}, units)
    heading = "Storeys: the mean N/(fcm·Ac), and the share of the shear in columns and walls over their limits"
    setting.findings.table("storeys", heading, table.take(slice(None, None, -1)))


def on_tables(setting: Setting, check: Check) -> Check:
    """Marks one that rests on the tables of chapter 4."""
    notes = (check.note,) if setting.tables.confirmed else (PROVISIONAL, check.note)
    return check._replace(source=setting.source, note="; ".join(filter(None, notes)))


def class_columns(setting: Setting, found: Classified) -> dict[str, Any]:
    """The moments and NK are those of the end with the greater m, and Vr is along Ve."""
    upright, columns = setting.ends.upright, setting.ends.having(COLUMN)
    kinds, end = np.where(found.beams_hinge, "KiM", "KoM").astype(object), found.m.argmax(axis=1)
    NK, Me, m = (
        np.where(upright, own[np.arange(len(end)), end], np.nan) for own in (-found.axial, found.moment, found.m)
    )
    return {
        "NK": NK,
        "Me": Me,
        "Mp": ratio(Me, m),
        "m": m,
        "Hinging": np.where(upright, kinds[:, 0] + "/" + kinds[:, 1], ""),
        "Ve": found.shear,
        "Vr": ratio(found.shear, found.shear_ratio),
        "ShearRatio": found.shear_ratio,
        "Class": found.classes,
        "AxialRatio": np.where(upright, found.axial_ratio, np.nan),
        "HoopRatio": np.where(columns, found.detail, np.nan),
        "ShearStress": np.where(columns, np.nan, found.detail),
    }


def report_members(setting: Setting, directions: Mapping[str, Mapping[str, Any]], known: bool = True) -> None:
    """Each direction's columns end with ``Ratio``, the demand over the limit. The worst direction governs a member."""
    ends, tables = setting.ends, []
    assessed = np.flatnonzero(ends.upright | setting.assesses_beams)
    for label, columns in directions.items():
        states = np.where(exceeds(columns["Ratio"], 1), OVER, WITHIN if known else UNKNOWN)
        verdicts: dict[str, Any] = {"State": states, "Tables": [setting.standing] * len(ends)}
        units = {name: setting.model.units.label(own) for name, own in _DIMENSIONS.items() if name in columns}
        table = Table({**ends.labels(), "Direction": [label] * len(ends), **columns, **verdicts}, units)
        tables.append(table.take(assessed))
    ratios = np.nan_to_num([table["Ratio"] for table in tables], nan=-1, posinf=1e9)
    worst = (ratios * _ROUNDING >= ratios.max(axis=0)).argmax(axis=0)
    whole = Table.stacked(tables)
    governing = whole.take(worst * len(assessed) + np.arange(len(assessed)))
    setting.findings.table("members", "Members, each in its worst direction", governing)
    setting.findings.places = ends.places()
    setting.findings.table("member-directions", "Members in every direction", whole)
