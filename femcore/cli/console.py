"""What the commands share: exit statuses, and how they print."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

import click

if TYPE_CHECKING:
    from femcore.results.table import Table

OVER_TOLERANCE, BAD_INPUT, CASE_FAILED, INTERRUPTED = 1, 2, 3, 130


def progress(message: str) -> None:
    click.echo(message, err=True)


def warn(message: str) -> None:
    progress(f"warning: {message}")


def show(title: str, table: "Table", most: int | None = None) -> None:
    click.echo(f"\n{title}\n{table.text(most)}")


@contextmanager
def announcing_compilation() -> Iterator[None]:
    """Say so, once, if kernels have to be compiled."""
    from numba.core import event

    class Announcer(event.Listener):  # type: ignore[misc]
        said = False

        def on_start(self, _: Any) -> None:
            if not self.said:
                progress("Compiling kernels. This happens once for each feature, and takes some seconds.")
            self.said = True

        def on_end(self, _: Any) -> None:
            pass

    with event.install_listener("numba:compile", Announcer()):
        yield
