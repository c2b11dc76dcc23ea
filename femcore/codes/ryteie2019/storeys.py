"""From the members' states to the storeys', and the tables of both."""

import itertools
from collections.abc import Mapping
from typing import Any

import numpy as np

from femcore.arrays import Flags, Floats, floats
from femcore.codes.building.members import COLUMN
from femcore.codes.checks import Check, at_most
from femcore.codes.performance.ends import P
from femcore.codes.ryteie2019.classes import Classified
from femcore.codes.ryteie2019.setting import Setting
from femcore.results.table import Table

WITHIN, OVER, UNKNOWN = "within limit", "over limit", "not known"
RISKY, NOT_RISKY = "risky", "not risky"
PROVISIONAL = "provisional"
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
    """The columns of each storey's row. Its shear is that of its columns and walls, or ``whole`` if that is more."""
    ends, building, rows = setting.ends, setting.building, []
    stresses = (-gravity[..., P] / (setting.webs.fc * ends.areas)).max(axis=1)
    low, high = ends.heights.min(axis=1) + building.tolerance, ends.heights.max(axis=1) - building.tolerance
    for storey, (under, over) in enumerate(itertools.pairwise(building.elevations)):
        crossing = ends.crossing(storey)
        # A landing or a half-height beam cuts a column in two, and either part can fail.
        lost = crossing & np.isin(ends.lines, ends.lines[failed & ends.upright & (low < over) & (high > under)])
        rows.append(
            (stresses[crossing].mean() if crossing.any() else np.nan, shears[crossing].sum(), shears[lost].sum())
        )
    stress, total, lost = floats(rows).T
    total = np.maximum(total, whole)
    share = np.where(np.isnan(stress), np.nan, lost / np.where(total > 0, total, np.inf))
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
    table = Table(
        {"Direction": [label] * len(names), "Storey": names, **columns, "State": states},
        {"Shear": force, "FailedShear": force},
    )
    heading = "Storeys: the mean N/(fcm·Ac), and the share of the shear in columns and walls over their limits"
    setting.findings.table("storeys", heading, table.take(slice(None, None, -1)))


def storey_check(setting: Setting, clause: str, subject: str, values: Floats, limits: Floats | float) -> Check:
    """One that rests on the tables of chapter 4, and says so."""
    check = at_most(clause, subject, values, limits, setting.source, setting.building.storeys)
    return (
        check if setting.tables.confirmed else check._replace(note="; ".join(filter(None, (PROVISIONAL, check.note))))
    )


def class_columns(setting: Setting, found: Classified) -> dict[str, Any]:
    kinds, columns = np.where(found.beams_hinge, "KiM", "KoM").astype(object), setting.ends.having(COLUMN)
    return {
        "Class": found.classes,
        "AxialRatio": np.where(setting.ends.upright, found.axial_ratio, np.nan),
        "ShearRatio": found.shear_ratio,
        "HoopRatio": np.where(columns, found.detail, np.nan),
        "ShearStress": np.where(columns, np.nan, found.detail),
        "Hinging": np.where(setting.ends.upright, kinds[:, 0] + "/" + kinds[:, 1], ""),
        "m": found.m.max(axis=1),
    }


def report_members(setting: Setting, directions: Mapping[str, Mapping[str, Any]], known: bool = True) -> None:
    """Each direction's columns end with ``Ratio``, the demand over the limit. The worst direction governs a member."""
    ends, tables = setting.ends, []
    assessed = np.flatnonzero(ends.upright | setting.assesses_beams)
    for label, columns in directions.items():
        states = np.where(exceeds(columns["Ratio"], 1), OVER, WITHIN if known else UNKNOWN)
        table = Table({**ends.labels(), "Direction": [label] * len(ends), **columns, "State": states})
        tables.append(table.take(assessed))
    ratios = np.nan_to_num([table["Ratio"] for table in tables], nan=-1, posinf=1e9)
    worst = (ratios * _ROUNDING >= ratios.max(axis=0)).argmax(axis=0)
    whole = Table.stacked(tables)
    governing = whole.take(worst * len(assessed) + np.arange(len(assessed)))
    setting.findings.table("members", "Members, each in its worst direction", governing)
    setting.findings.places = ends.places()
    setting.findings.table("member-directions", "Members in every direction", whole)
