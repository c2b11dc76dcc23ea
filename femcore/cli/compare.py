"""``femcore compare``"""

import sys
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import click

from femcore.cli.console import CASE_FAILED, OVER_TOLERANCE, announcing_compilation, progress, warn

if TYPE_CHECKING:
    from femcore.comparison.findings import Comparison
    from femcore.model.model import Model

tolerance_option = click.option(
    "--tolerance", type=float, default=1.0, show_default=True, metavar="PERCENT", help="What may differ."
)


def compare_aloud(model: "Model", references: Sequence[Path], tolerance: float) -> "Comparison":
    """Compare with progress and warnings on standard error."""
    from femcore.comparison.run import compared
    from femcore.formats.csi.result_tables import read_reference

    reference = read_reference(references, model.units)
    with announcing_compilation():
        found = compared(model, reference, tolerance, lambda case: progress(f"Running {case.name}"))
    for message in found.notes:
        warn(message)
    return found


@click.command()
@click.argument("model", type=click.Path(path_type=Path))
@click.argument("references", metavar="REFERENCE...", nargs=-1, required=True, type=click.Path(path_type=Path))
@tolerance_option
@click.option("--all", "everything", is_flag=True, help="Print every mode and deviation, and not only the worst 30.")
def compare(model: Path, references: Sequence[Path], tolerance: float, everything: bool) -> None:
    """Run a model and set it beside SAP2000's or ETABS's own results.

    A REFERENCE is a workbook, a CSV file or a folder of them, an .s2k with result tables, or a .LOG or .OUT file.
    """
    from femcore.api import read

    found = compare_aloud(read(model), references, tolerance)
    click.echo(found.text(None if everything else 30))
    for name, error in found.failures.items():
        progress(f"error: case '{name}' failed: {error}")
    if not found.passes:
        sys.exit(OVER_TOLERANCE if found.over else CASE_FAILED)
