"""Which plots a page has, and how a figure is put into it."""

import base64
import io
import re
import warnings
from collections.abc import Iterator

import matplotlib
from matplotlib.figure import Figure

from femcore.codes.assessment import Assessment
from femcore.comparison.findings import Comparison
from femcore.report.blocks import Picture
from femcore.results.case import CaseResult
from femcore.results.results import Results

_NOT_XML = re.compile(rb"[\x00-\x08\x0b\x0c\x0e-\x1f]")
_LARGEST_DRAWING = 250_000
"""In bytes. A figure with more lines than that is smaller as pixels."""


def _saved(figure: Figure, form: str) -> bytes:
    stream = io.BytesIO()
    with matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": "femcore"}), warnings.catch_warnings():
        # The browser draws the letters, and has more of them than matplotlib's font.
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure.savefig(stream, format=form, dpi=150, metadata={"Date": None} if form == "svg" else None)
    return stream.getvalue()


def picture(caption: str, figure: Figure) -> Picture:
    """As an image, in which a browser runs and fetches nothing."""
    kind, data = "svg+xml", _NOT_XML.sub(b"", _saved(figure, "svg"))
    if len(data) > _LARGEST_DRAWING:
        kind, data = "png", _saved(figure, "png")
    return Picture(caption, f"data:image/{kind};base64,{base64.b64encode(data).decode()}", figure.get_figwidth())


class Figures:
    def __init__(self, lang: str) -> None:
        self._lang = lang

    def of_case(self, results: Results, case: CaseResult) -> Iterator[Picture]:
        yield from ()

    def of_assessment(self, assessment: Assessment) -> Iterator[Picture]:
        yield from ()

    def of_comparison(self, comparison: Comparison) -> Iterator[Picture]:
        yield from ()
