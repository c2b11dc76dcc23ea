"""``femcore report``"""

from collections.abc import Sequence
from pathlib import Path

import click

from femcore.cli.compare import compare_aloud, tolerance_option
from femcore.cli.console import progress

language_option = click.option(
    "--lang", type=click.Choice(["en", "tr"]), default="en", show_default=True, help="The report's language."
)


@click.command()
@click.argument("results", type=click.Path(path_type=Path))
@click.option("-o", "--output", type=click.Path(path_type=Path), help="The page; the results' name with .html, here.")
@language_option
@click.option(
    "--compare",
    "references",
    multiple=True,
    metavar="REFERENCE",
    type=click.Path(path_type=Path),
    help="Run the model again, beside these results of SAP2000 or ETABS. Repeatable.",
)
@tolerance_option
def report(results: Path, output: Path | None, lang: str, references: Sequence[Path], tolerance: float) -> None:
    """Write one self-contained HTML page from a results file, with any assessment that it holds."""
    from femcore.api import read_results
    from femcore.report.page import checked_page, write_report
    from femcore.results.results import PARTIAL

    name = Path(results.name.removesuffix(PARTIAL)).stem
    page, found = checked_page(output or f"{name}.html"), read_results(results)
    comparison = compare_aloud(found.model, references, tolerance) if references else None
    write_report(found, page, lang=lang, title=found.model.settings.title or name, comparison=comparison)
    progress(f"Wrote {page}")
