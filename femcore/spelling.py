"""Comparing keywords however people and their locales spell them."""

import unicodedata
from collections.abc import Iterable

_PLAIN = str.maketrans("İı–", "ii-")


def folded(text: str) -> str:
    """A keyword without its letter case or spacing. A Turkish locale turns I into ı, and i into İ.

    >>> {folded(word) for word in ("Rigid  body", "RİGİD BODY", "rıgıd body", "RİGİD BODY".lower())}
    {'rigid body'}
    """
    if not text.isascii():
        # macOS keeps a letter and its accent apart in file names, and Python lowers İ to i and a second dot.
        text = unicodedata.normalize("NFC", text).translate(_PLAIN).replace("i\N{COMBINING DOT ABOVE}", "i")
    return " ".join(text.lower().split())


def respelt(word: str, known: Iterable[str]) -> str:
    """The only one of ``known`` that ``word`` is in another letter case; or else ``word`` itself.

    >>> respelt("KİP", ["kN", "kip"]), respelt("ton", ["kN", "kip"])
    ('kip', 'ton')
    """
    names = list(known)
    if word in names:
        return word
    alike = [name for name in names if folded(name) == folded(word)]
    return alike[0] if len(alike) == 1 else word
