"""What a page is made of. Each block has a macro of its own name in ``assets/blocks.html``."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TypeAlias

from femcore.results.table import Table


class Verbatim(str):
    """A user's own words, which are never translated."""


@dataclass(frozen=True)
class Listing:
    """A table. Only the ``prose`` columns are translated, since the others may hold users' names."""

    caption: str
    table: Table
    prose: Collection[str] = ()
    aligned: bool = False
    """Gives each column one number of decimals even where that hides its smallest values."""
    digits: int = 4
    remark: str = ""
    computed: bool = True
    """Whether a value that is next to nothing beside the rest of its column is rounding error."""


@dataclass(frozen=True)
class Picture:
    caption: str
    address: str
    """The image itself, as a data URL."""
    inches: float


@dataclass(frozen=True)
class Notes:
    caption: str
    items: Sequence[str]
    tone: str = ""


@dataclass(frozen=True)
class Facts:
    """Values by label."""

    items: Mapping[str, str]


@dataclass(frozen=True)
class Banner:
    """A conclusion. Its ``tone`` is good, bad, unsure or plain, and ``target`` is the section that has the reasons."""

    subject: str
    verdict: str
    tone: str
    details: Sequence[str] = ()
    target: str = ""
    provisional: bool = False


@dataclass(frozen=True)
class Section:
    title: str
    blocks: Sequence["Block"]
    anchor: str = ""
    tags: Mapping[str, str] = field(default_factory=dict)
    """Words beside the title, each with its tone."""
    folded: bool = False


Block: TypeAlias = Listing | Picture | Notes | Facts | Banner | Section
