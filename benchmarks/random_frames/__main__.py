"""``python -m femcore.benchmarks.random_frames``: seeded random frames, beside OpenSees."""

import importlib
import sys
from collections.abc import Sequence
from typing import Any

import click
import numpy as np

import femcore as fc

from .comparing import differences
from .drawing import KINDS
from .on_opensees import PeerError


def _row(ops: Any, kind: str, seeds: range) -> dict[str, Any]:
    """A frame that femcore cannot solve counts as over the tolerance."""
    largest = {}
    for seed in seeds:
        try:
            found = differences(ops, kind, seed)
        except PeerError:
            click.echo(f"{kind}, seed {seed}: OpenSees did not converge", err=True)
            continue
        except fc.AnalysisError as error:
            found = {str(error): np.inf}
        largest[seed] = float(np.max(list(found.values())))
        if not largest[seed] <= KINDS[kind].tolerance:
            click.echo(
                f"{kind}, seed {seed}: {', '.join(f'{name} {gap:.1e}' for name, gap in found.items())}", err=True
            )
    gaps = np.array(list(largest.values()) or [np.nan])
    return {
        "Kind": kind,
        "Frames": len(largest),
        "Median": f"{np.median(gaps):.0e}",
        "Largest": f"{gaps.max():.0e}",
        "Tolerance": f"{KINDS[kind].tolerance:.0e}",
        "Over": int(np.count_nonzero(~(gaps <= KINDS[kind].tolerance))),
    }


@click.command()
@click.option("--kind", "kinds", multiple=True, type=click.Choice(list(KINDS)), help="Repeatable; by default all.")
@click.option("--count", default=20, type=click.IntRange(1), help="Frames of each kind; five times as many linear.")
@click.option("--first", default=0, type=click.IntRange(0), help="The first seed.")
def main(kinds: Sequence[str], count: int, first: int) -> None:
    """Print the largest difference of each kind of frame, as a share of its quantity's largest value."""
    try:
        ops = importlib.import_module("openseespy.opensees")
    except (ImportError, RuntimeError):
        cure = "run: pip install openseespy; on Linux it also needs the system's libblas3 and liblapack3"
        raise click.UsageError(f"OpenSees cannot be imported; {cure}") from None
    rows = [_row(ops, kind, range(first, first + count * (5 if kind == "linear" else 1))) for kind in kinds or KINDS]
    click.echo(fc.Table({column: [row[column] for row in rows] for column in rows[0]}))
    sys.exit(any(row["Over"] for row in rows))


if __name__ == "__main__":
    main()
