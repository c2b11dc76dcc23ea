"""The table of the verification problems."""

import math
import re

from femcore.benchmarks.verification import PROBLEMS

from .markdown import line, table

_HEADER = ("No.", "Problem", "Source", "Values", "Within tolerance", "Largest difference (%)")
_TABLE = re.compile(r"^\| No\. .*\n(\|.*\n)*", re.MULTILINE)


def row(problem):
    checks = [check for check in problem.checks() if math.isfinite(check.allowed)]
    # A value with an absolute tolerance may be nearly zero, where a percentage says nothing.
    relative = [check for check in checks if float(check.target) and check.allowed != check.absolute]
    worst = max((100 * abs(check.ours / float(check.target) - 1) for check in relative), default=None)
    shown = "" if worst is None else "< 0.001" if worst < 1e-3 else f"{float(f'{worst:.2g}'):g}"
    passed = sum(check.passed for check in checks)
    return line((problem.number, problem.title, problem.source, len(checks), passed, shown))


def rows_of(text):
    return {int(each.split("|")[1]): each for each in _TABLE.search(text)[0].splitlines()[2:]}


def renewed(text, numbers):
    """The page with new rows for these problems, or all, and for any that it lacks."""
    kept = {number: each for number, each in rows_of(text).items() if numbers and number not in numbers}
    rows = [kept.get(number) or row(PROBLEMS[number]) for number in sorted(PROBLEMS)]
    return _TABLE.sub(lambda _: "\n".join([table(_HEADER, []), *rows, ""]), text)
