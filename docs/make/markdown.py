"""From docstrings and rows to Markdown."""

import inspect
import re
from pathlib import Path

DOCS = Path(__file__).parent.parent


def prose(text):
    """A docstring on one line, without its examples."""
    words = " ".join((text or "").split(">>>")[0].split())
    return re.sub(r":\w+:`", "`", words).replace("``", "`")


def own_doc(thing):
    """Not one that is inherited, or that a dataclass made up."""
    text = vars(thing).get("__doc__") if inspect.isclass(thing) else thing.__doc__
    return "" if (text or "").startswith(f"{getattr(thing, '__name__', '')}(") else prose(text)


def line(cells):
    return "| " + " | ".join(str(cell).replace("|", "\\|") for cell in cells) + " |"


def table(header, rows):
    return "\n".join(line(cells) for cells in (header, ["---"] * len(header), *rows))


def page(title, *parts):
    return "\n\n".join(["<!-- Made by: python -m docs.make -->", f"# {title}", *parts]) + "\n"
