"""A matplotlib figure as part of a page."""

import base64
import io
import re
import warnings
from typing import Any

import matplotlib
from matplotlib.figure import Figure

from femcore.report.blocks import Picture

_NOT_XML = re.compile(rb"[\x00-\x08\x0b\x0c\x0e-\x1f]")
_WIDTH = re.compile(rb'<svg [^>]*?width="([\d.]+)pt"')
_LARGEST_DRAWING = 150_000
"""In bytes. A figure with more lines than that is smaller as pixels."""


def _saved(figure: Figure, form: str, **options: Any) -> bytes:
    stream = io.BytesIO()
    with matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": "femcore"}), warnings.catch_warnings():
        # The browser draws the letters, and has more of them than matplotlib's font.
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure.savefig(stream, format=form, dpi=170, bbox_inches="tight", pad_inches=0.05, **options)
    return stream.getvalue()


def picture(caption: str, figure: Figure) -> Picture:
    """As an image, in which a browser runs and fetches nothing."""
    kind, data = "svg+xml", _NOT_XML.sub(b"", _saved(figure, "svg", metadata={"Date": None}))
    inches = round(float(_WIDTH.findall(data)[0]) / 72, 2)
    if len(data) > _LARGEST_DRAWING:
        kind, data = "webp", _saved(figure, "webp")
    return Picture(caption, f"data:image/{kind};base64,{base64.b64encode(data).decode()}", inches)
