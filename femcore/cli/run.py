"""``femcore run``"""

import sys
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from femcore.cli.console import CASE_FAILED, INTERRUPTED, announcing_compilation, progress, warn
from femcore.errors import InputError

if TYPE_CHECKING:
    from femcore.model.model import Model
    from femcore.results.journal import Journal
    from femcore.results.results import Results


def run_aloud(model: "Model", cases: Sequence[str] = (), journal: "Journal | None" = None, **where: Any) -> "Results":
    """Run with progress and warnings on standard error."""
    from femcore.solvers.run import run_cases

    results = run_cases(model, cases or None, lambda case: progress(f"Running {case.name}"), journal, **where)
    for message in results.warnings():
        warn(message)
    return results


def checked_output(model: Path, output: Path | None) -> Path:
    from femcore.results.hdf5 import check_target

    check_target(path := output or Path(model.stem + ".h5"))
    if path.resolve() == model.resolve():
        raise InputError(f"the results would replace {model}, which is the model; name another file with -o")
    return path


@click.command()
@click.argument("model", type=click.Path(path_type=Path))
@click.option("--case", "cases", multiple=True, metavar="NAME", help="Run this case and what it needs. Repeatable.")
@click.option(
    "-o", "--output", type=click.Path(path_type=Path), help="The results file; the model's name with .h5, here."
)
@click.option("--workers", type=click.IntRange(1), help="Local processes for the runs of suites.")
@click.option("--scheduler", metavar="ADDRESS", help="Run suites on the Dask cluster at this address.")
def run(model: Path, cases: Sequence[str], output: Path | None, workers: int | None, scheduler: str | None) -> None:
    """Run a model's cases, print a summary and save the results."""
    from femcore.api import read
    from femcore.cli.summary import summarise
    from femcore.results.journal import Journal
    from femcore.solvers.run import Interrupted

    path = checked_output(model, output)
    journal = Journal(path)
    with announcing_compilation():
        try:
            results = run_aloud(read(model), cases, journal, workers=workers, scheduler=scheduler)
        except Interrupted as stop:
            journal.note(stop.results)
            progress(f"\nStopped. What was finished is in {journal.folder}")
            if journal.runs.is_dir():
                progress(f"The same command resumes a suite from its runs in {journal.runs}")
            sys.exit(INTERRUPTED)
        summarise(results)
        for name, error in results.failures.items():
            progress(f"error: case '{name}' failed: {error}")
        if len(results) or not path.exists():
            journal.finish(results)
            progress(f"Saved {path}")
    if results.failures or any(case.facts.get("failed") for case in results.values()):
        sys.exit(CASE_FAILED)
