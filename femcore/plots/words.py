"""The words on figures, in the language of the moment. The English wording is the key to each translation."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar

from femcore.errors import InputError, unknown
from femcore.plots.turkish import TURKISH

LANGUAGES: dict[str, Mapping[str, str]] = {"en": {}, "tr": TURKISH}
_language = ContextVar("language", default="en")


@contextmanager
def lang(code: str) -> Iterator[None]:
    """Label the figures made inside in ``"en"`` or ``"tr"``.

    >>> with lang("tr"):
    ...     say("mode {number}", number=2)
    'mod 2'
    """
    if code not in LANGUAGES:
        raise InputError(unknown("language", code, LANGUAGES))
    token = _language.set(code)
    try:
        yield
    finally:
        _language.reset(token)


def say(english: str, **values: object) -> str:
    """A phrase with its gaps filled. One that has no translation stays as it is."""
    phrase = LANGUAGES[_language.get()].get(english, english)
    return phrase.format(**values) if values else phrase


def literal(text: object) -> str:
    """Keep matplotlib from reading a name as a formula."""
    return str(text).replace("$", r"\$")


def figures(value: float) -> str:
    """Three figures, or all those before the point.

    >>> figures(-12345.6), figures(0.012345), figures(999.7)
    ('−12346', '0.0123', '1000')
    """
    return (f"{value:.0f}" if 100 <= abs(value) < 1e7 else f"{value + 0.0:.3g}").replace("-", "−")


def with_unit(name: str, unit: str) -> str:
    return f"{name} ({unit})" if unit else name
