"""The errors and the warning that users meet, and the phrases that their messages share."""

import difflib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from femcore.spelling import folded


class FemcoreError(Exception):
    """Any failure that femcore explains itself."""


class InputError(FemcoreError):
    """The model, a file or an argument is wrong. The message names the place and the cure."""


class AnalysisError(FemcoreError):
    """A case has no trustworthy answer. Cases that do not depend on it still run."""


class MechanismError(AnalysisError):
    """Part of the structure can move without straining anything."""


class ConvergenceError(AnalysisError):
    """A nonlinear case found no equilibrium. Its converged steps are in ``results.unfinished``."""


class UnsupportedError(AnalysisError):
    """A case depends on a feature that femcore does not have."""


class FemcoreWarning(UserWarning):
    """Something about a model or its results that the engineer should look at."""


def listing(names: Iterable[object], most: int = 6) -> str:
    """The first few names, quoted, and a count of the rest.

    >>> listing("abc", most=2)
    "'a', 'b' and 1 more"
    """
    quoted = [f"'{name}'" for name in names]
    rest = f" and {len(quoted) - most} more" if len(quoted) > most else ""
    return ", ".join(quoted[:most]) + rest


def unknown(kind: str, name: object, known: Iterable[str]) -> str:
    """Say that ``name`` is not one of ``known``, and offer the nearest.

    >>> unknown("section", "colum", ["BEAM", "COLUMN"])
    "unknown section 'colum'; did you mean 'COLUMN'?"
    """
    names = list(known)
    spellings = {folded(candidate): candidate for candidate in names}
    given = folded(str(name)[:200])
    # A slip seldom changes the first letter: "stories" is "storeys", not "histories".
    nearest = sorted(difflib.get_close_matches(given, spellings, n=2), key=lambda near: near[:1] != given[:1])
    if nearest:
        return f"unknown {kind} '{name}'; did you mean '{spellings[nearest[0]]}'?"
    cure = f"choose from {listing(names, 12)}" if names else "none is defined yet, so add it"
    return f"unknown {kind} '{name}'; {cure}"


@contextmanager
def located(place: str) -> Iterator[None]:
    """Put ``place`` in front of any input error raised inside."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}" if place else str(error)) from None
