"""How things show themselves: as HTML in a notebook, and as figures."""

from collections.abc import Callable
from typing import Any

plotters: dict[str, Callable[..., Any]] = {}
"""Filled by the package's top, so that a table can draw itself without knowing the layer that draws."""
