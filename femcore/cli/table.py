"""``femcore table``"""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NoReturn

import click

from femcore.cli.console import progress, warn
from femcore.errors import InputError


def _no_model(_: Mapping[str, Any]) -> NoReturn:
    raise InputError("printing a table does not load the model")


@click.command()
@click.argument("results", type=click.Path(path_type=Path))
@click.argument("table", required=False)
@click.option("--case", "cases", multiple=True, metavar="NAME", help="Only this case. Repeatable.")
@click.option("--csv", "as_csv", is_flag=True, help="One header line and full precision, in the model's units.")
@click.option("--excel", type=click.Path(path_type=Path), metavar="FILE.xlsx", help="Write a workbook instead.")
def table(results: Path, table: str | None, cases: Sequence[str], as_csv: bool, excel: Path | None) -> None:
    """Print a TABLE of a results file, or list its tables."""
    from femcore.results.journal import read_results
    from femcore.results.results import early_ends, with_unfinished

    if excel and (as_csv or table is None):
        raise InputError("--excel takes one table; name it, and leave out --csv")
    found = read_results(results, _no_model, table)
    if table is None:
        click.echo("\n".join(found.tables))
        return
    found = with_unfinished(found, cases)
    if table not in found.tables or any(table not in found[case].tables for case in cases):
        found = with_unfinished(read_results(results, _no_model), cases)
    hint = "; name it with --case for its converged steps"
    for name, error in found.failures.items():
        if not cases:
            warn(f"case '{name}' is missing, because it failed: {error}" + hint * (name in found.unfinished))
    for note in early_ends(found, cases):
        warn(note)
    chosen = found.table(table, cases)
    if excel:
        chosen.to_excel(excel)
        progress(f"Wrote {excel}")
    else:
        click.echo(chosen.to_csv() if as_csv else chosen.text(), nl=not as_csv)
