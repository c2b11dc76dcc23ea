"""``femcore verify``"""

import sys
import warnings
from collections.abc import Sequence

import click

from femcore.cli.console import OVER_TOLERANCE, announcing_compilation, show
from femcore.errors import FemcoreWarning, InputError, unknown


@click.command()
@click.argument("numbers", nargs=-1, type=int)
def verify(numbers: Sequence[int]) -> None:
    """Run the verification problems, or those with these NUMBERS, beside their published values."""
    from femcore.benchmarks.verification import PROBLEMS
    from femcore.benchmarks.verification.problem import comparison

    for number in set(numbers) - set(PROBLEMS):
        raise InputError(unknown("problem", number, map(str, sorted(PROBLEMS))))
    verdicts = []
    with announcing_compilation(), warnings.catch_warnings():
        # Textbooks choose round numbers and coarse steps on purpose.
        warnings.filterwarnings("ignore", ".*(check the units|too coarse for the period)", FemcoreWarning)
        for problem in (PROBLEMS[number] for number in numbers or sorted(PROBLEMS)):
            checks = list(problem.checks())
            show(f"{problem.number}. {problem.title}\nSource: {problem.source}", comparison(checks))
            verdicts += [check.passed for check in checks]
    click.echo(f"\n{sum(verdicts)} of {len(verdicts)} values are within their tolerances.")
    if not all(verdicts):
        sys.exit(OVER_TOLERANCE)
