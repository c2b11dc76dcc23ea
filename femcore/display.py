"""How things show themselves: as HTML in a notebook, and as figures. All text is escaped here."""

from collections.abc import Callable, Iterable, Sequence
from html import escape
from typing import Any

plotters: dict[str, Callable[..., Any]] = {}
"""Filled by the package's top, so that a table can draw itself without knowing the layer that draws."""

_MOST_ITEMS = 30


def text(value: object) -> str:
    """Notebooks typeset what stands between two dollar signs in one element, so each gets its own."""
    return escape(str(value)).replace("$", "<span>$</span>")


def paragraph(value: object, *, strong: bool = False) -> str:
    return f"<p><strong>{text(value)}</strong></p>" if strong else f"<p>{text(value)}</p>"


def items(heading: str, values: Iterable[object]) -> str:
    """A list under its heading, or nothing if it is empty."""
    listed = [f"<li>{text(value)}</li>" for value in values]
    rest = f"<li>and {len(listed) - _MOST_ITEMS} more</li>" * (len(listed) > _MOST_ITEMS)
    return f"{paragraph(heading, strong=True)}<ul>{''.join(listed[:_MOST_ITEMS])}{rest}</ul>" if listed else ""


def folded(heading: str, markup: str) -> str:
    """``markup`` opens on a click."""
    return f"<details><summary>{text(heading)}</summary>{markup}</details>"


def grid(head: Sequence[Sequence[object]], rows: Iterable[Sequence[object]], numeric: Sequence[bool]) -> str:
    """A table whose ``numeric`` columns are set to the right."""

    def line(tag: str, cells: Sequence[object]) -> str:
        pairs = zip(cells, ("right" if right else "left" for right in numeric), strict=True)
        return (
            "<tr>" + "".join(f'<{tag} style="text-align:{side}">{text(cell)}</{tag}>' for cell, side in pairs) + "</tr>"
        )

    top, body = "".join(line("th", cells) for cells in head), "".join(line("td", cells) for cells in rows)
    return f"<table><thead>{top}</thead><tbody>{body}</tbody></table>"


def block(*parts: str) -> str:
    # These classes turn off the typesetting of formulas in MathJax 2 and 3.
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'
