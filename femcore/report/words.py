"""The page's language. Everything is composed in English, and looked up whole or by pattern when it is shown."""

import re
import tomllib
from functools import cache
from importlib.resources import files

from femcore.errors import InputError, unknown

LANGUAGES = ("en", "tr")
_SLOT = re.compile(r"\{(\w+)\}")
_WRAPPER = re.compile(r"^\{phrase\}, |: \{phrase\}$")


def _pattern(english: str) -> re.Pattern[str]:
    pieces = _SLOT.split(english)
    slots = (f"(?P<{piece}>.+?)" if index % 2 else re.escape(piece) for index, piece in enumerate(pieces))
    return re.compile("".join(slots), re.DOTALL)


@cache
def catalogue(lang: str) -> dict[str, str]:
    """Every English phrase that has a translation."""
    folder = files(__package__) / "assets"
    paths = [path for path in folder.iterdir() if path.name.endswith(f".{lang}.toml")]
    return {key: value for path in paths for key, value in tomllib.loads(path.read_text("utf-8")).items()}


@cache
def _patterns(lang: str) -> list[tuple[re.Pattern[str], str]]:
    """What only wraps a phrase comes off first. After that the most particular pattern wins."""
    slotted = filter(_SLOT.search, catalogue(lang))
    ordered = sorted(slotted, key=lambda key: (not _WRAPPER.search(key), -len(_SLOT.sub("", key))))
    return [(_pattern(key), catalogue(lang)[key]) for key in ordered]


class Words:
    """A slot whose name starts with ``phrase`` is translated in turn. The others hold names and numbers, and stay.

    >>> Words("tr")("drift δ/h in X, at most")
    'X doğrultusunda etkin göreli kat ötelemesi oranı δ/h, en çok'
    """

    def __init__(self, lang: str) -> None:
        if lang not in LANGUAGES:
            raise InputError(unknown("language", lang, LANGUAGES))
        self.lang, self._known = lang, dict(catalogue(lang))

    def __call__(self, english: str) -> str:
        if english not in self._known:
            self._known[english] = self._by_pattern(english)
        return self._known[english]

    def _by_pattern(self, english: str) -> str:
        for pattern, translation in _patterns(self.lang):
            if found := pattern.fullmatch(english):
                slots = found.groupdict()
                return translation.format_map(slots | {k: self(v) for k, v in slots.items() if k.startswith("phrase")})
        return english
