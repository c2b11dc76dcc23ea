"""What the parts of the importer share."""

import re
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path
from typing import Any

from femcore.errors import unknown
from femcore.formats.csi.report import Report
from femcore.formats.etabs.layout import Layout
from femcore.formats.etabs.statements import Statement, Statements
from femcore.model.model import Model


class Lacking(Exception):
    """A feature that cannot be honoured. Whoever catches it knows which cases depend on it."""

    def __init__(self, row: Statement, feature: str) -> None:
        self.row, self.feature = row, feature


class Import(Report):
    """The statements being read, and the model being built."""

    def __init__(self, statements: Statements, model: Model, folder: Path) -> None:
        super().__init__(model, folder)
        self.statements, self.layout = statements, Layout(statements, model)
        version = re.match(r"\d{1,9}", statements.option("PROGRAM").text("VERSION", "23"))
        self.old = bool(version and int(version[0]) < 13)
        self.left_out: set[str] = set()
        """The lines and areas that could not be built, and so stop every case."""
        self.steps: dict[str, list[str]] = {}
        """The patterns that stand for each step of a pattern that has several."""
        self.nonlinear_gaps: dict[str, Statement] = {}
        """Missing features that only nonlinear cases would use."""
        self.damping_gaps: dict[str, Statement] = {}
        """And those that only spectrum and history cases would."""
        self._noted: set[str] = set()

    @contextmanager
    def _catching(self, row: Statement, stop: Callable[[Lacking], object]) -> Iterator[None]:
        try:
            with self.at(row):
                yield
        except Lacking as lack:
            for line in (row, lack.row):
                line.ignore(".*")
            stop(lack)

    def attempt(self, row: Statement, **scope: Any) -> AbstractContextManager[None]:
        """A feature found lacking inside stops the cases in ``scope``, or all."""
        return self._catching(row, lambda lack: self.block(lack.row, lack.feature, **scope))

    def attempt_nonlinear(self, row: Statement) -> AbstractContextManager[None]:
        """A feature found lacking inside stops the nonlinear cases."""
        return self._catching(row, lambda lack: self.nonlinear_gaps.setdefault(lack.feature, lack.row))

    def definition(self, keyword: str, name: str, user: Statement) -> Statement:
        """All that the file says of the property that ``user`` names, which now counts as in use."""
        if (row := self.statements.merged(keyword, name)) is None:
            raise user.error(unknown(keyword, name, [key for (key,) in self.statements.grouped(keyword)]))
        row.get("1")
        return row

    def note_at(self, row: Statement, message: str) -> None:
        """A note with the place where it first applies."""
        if message not in self._noted:
            self._noted.add(message)
            self.note(f"{row.place}: {message}")
