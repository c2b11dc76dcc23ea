"""``python -m docs.make``, from the checkout."""

import click

from . import figures, reference, verification
from .markdown import DOCS


@click.group(invoke_without_command=True)
@click.pass_context
def main(context):
    """Write the reference pages, or with a command another part of the manual."""
    if context.invoked_subcommand is None:
        for name, make in reference.PAGES.items():
            (DOCS / "reference" / name).write_text(make(), encoding="utf-8", newline="\n")


@main.command("figures")
def draw():
    """Draw the pictures."""
    figures.draw_all(DOCS / "images")


@main.command("verification")
@click.argument("numbers", nargs=-1, type=int)
def verify(numbers):
    """Run the verification problems, or those with these NUMBERS, and renew their rows."""
    page = DOCS / "verification.md"
    page.write_text(verification.renewed(page.read_text(encoding="utf-8"), numbers), encoding="utf-8", newline="\n")


main()
