"""``femcore record``"""

import json
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

if TYPE_CHECKING:
    from femcore.motions.motion import Motion

_COLUMNS = {
    "name": ("Motion", ""),
    "component": ("Component", ""),
    "dt": ("Step", "s"),
    "points": ("Points", ""),
    "duration": ("Duration", "s"),
    "pga_g": ("PGA", "g"),
    "pgv_m_s": ("PGV", "m/s"),
    "pgd_m": ("PGD", "m"),
    "arias_m_s": ("Arias", "m/s"),
    "significant_duration": ("D5-95", "s"),
}


def _summary(motion: "Motion") -> dict[str, Any]:
    return {
        "name": motion.name,
        "event": motion.event,
        "station": motion.station,
        "component": motion.component,
        "dt": motion.dt,
        "points": motion.points,
        "duration": round(motion.duration, 9),
        "pga_g": motion.pga,
        "pgv_m_s": motion.pgv,
        "pgd_m": motion.pgd,
        "arias_m_s": motion.arias,
        "cav_m_s": motion.cav,
        "significant_duration": motion.significant_duration(),
    }


@click.command()
@click.argument("file", type=click.Path(path_type=Path))
@click.option("--json", "as_json", is_flag=True, help="A list with one object for each component.")
@click.option("--unit", metavar="UNIT", help="Such as g, m/s2 or cm/s2, for a file that does not state it.")
@click.option("--dt", type=float, metavar="SECONDS", help="The time step, for a file that does not state it.")
@click.option(
    "--layout",
    type=click.Choice(["rows", "columns"]),
    help="One series along the rows, or a component in each column, for a file that does not show which.",
)
def record(file: Path, as_json: bool, unit: str | None, dt: float | None, layout: str | None) -> None:
    """Read a ground motion: PEER, AFAD, ESM, text or CSV."""
    from femcore.formats.records import read_motions
    from femcore.results.table import Table

    rows = [_summary(motion) for motion in read_motions(file, unit=unit, dt=dt, layout=layout)]
    if as_json:
        click.echo(json.dumps(rows, indent=2))
        return
    if about := ", ".join(filter(None, (rows[0]["event"], rows[0]["station"]))):
        click.echo(f"{about}\n")
    columns = {title: [row[key] for row in rows] for key, (title, _) in _COLUMNS.items()}
    click.echo(Table(columns, dict(_COLUMNS.values())).text())
