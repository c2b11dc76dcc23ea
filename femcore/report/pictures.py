"""A matplotlib figure as part of a page."""

import base64
import io
import re
import warnings
from typing import Any

import matplotlib
from matplotlib.figure import Figure
from matplotlib.image import imread

from femcore.report.blocks import Picture

_NOT_XML = re.compile(rb"[\x00-\x08\x0b\x0c\x0e-\x1f]")
_WIDTH = re.compile(rb'<svg [^>]*?width="([\d.]+)pt"')
_LARGEST_DRAWING, _MOST_PATHS = 150_000, 800
"""Over these bytes or lines, a figure is smaller as pixels."""
_DPI = 170


def _saved(figure: Figure, form: str, **options: Any) -> bytes:
    stream = io.BytesIO()
    with matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": "femcore"}), warnings.catch_warnings():
        # The browser draws the letters, and has more of them than matplotlib's font.
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure.savefig(stream, format=form, dpi=_DPI, bbox_inches="tight", pad_inches=0.05, **options)
    return stream.getvalue()


def _embedded(caption: str, kind: str, data: bytes, inches: float) -> Picture:
    return Picture(caption, f"data:image/{kind};base64,{base64.b64encode(data).decode()}", round(inches, 2))


def picture(caption: str, figure: Figure) -> Picture:
    """As an image, in which a browser runs and fetches nothing."""
    if sum(len(own.get_paths()) for ax in figure.axes for own in ax.collections) <= _MOST_PATHS:
        data = _NOT_XML.sub(b"", _saved(figure, "svg", metadata={"Date": None}))
        if len(data) <= _LARGEST_DRAWING:
            return _embedded(caption, "svg+xml", data, float(_WIDTH.findall(data)[0]) / 72)
    data = _saved(figure, "webp")
    return _embedded(caption, "webp", data, imread(io.BytesIO(data), "webp").shape[1] / _DPI)
