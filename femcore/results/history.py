"""The results of a time history."""

from femcore.results.case import CaseResult
from femcore.results.table import Table


class HistoryResult(CaseResult):
    """Envelopes in the usual tables, and every step of those that the case keeps."""

    kind = "history"

    def _missing(self, name: str) -> str:
        if name.endswith("-history"):
            return f"there is no table '{name}'; add '{name.removesuffix('-history')}' to the case's 'keep'"
        if name.endswith("-resultants"):
            return f"there is no table '{name}'; add it to the case's 'envelopes'"
        return f"{super()._missing(name)} (a case's 'envelopes' can leave tables out)"

    @property
    def time(self) -> float:
        """The time that the case reached."""
        return float(self.facts["time"])

    def history(self, table: str) -> Table:
        """A kept table at every step, with a column ``Time``."""
        return self.table(f"{table}-history")

    def energy(self) -> Table:
        """Relative to the ground. ``Error`` is the input less the other terms."""
        return self.table("energy")

    def absolute_accelerations(self) -> Table:
        """Of the joints, in their own axes, with the ground's."""
        return self.table("absolute-accelerations")

    def storey_accelerations(self) -> Table:
        """Of each level's mass centre, with the ground's."""
        return self.table("storey-accelerations")
