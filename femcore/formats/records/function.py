"""The parts of a model that are read from ground motion files."""

from collections.abc import Iterable
from dataclasses import KW_ONLY
from typing import TYPE_CHECKING

from femcore.errors import listing, located, unknown
from femcore.model.fields import Name, Positive
from femcore.model.record import Record, record
from femcore.model.suites import Recording
from femcore.model.time_functions import TimeSeries

if TYPE_CHECKING:
    from femcore.model.model import Model


@record("histories", "file")
class MotionFile(Record):
    """One ``component`` of a record file. The model takes its values, and does not need the file again.

    ``unit``, ``dt`` and ``layout`` are those of :func:`read_motions`.
    """

    name: Name
    file: Name
    _: KW_ONLY
    component: Name | None = None
    unit: str | None = None
    dt: Positive | None = None
    layout: str | None = None

    def entries(self, model: "Model") -> Iterable[Record]:
        from femcore.formats.records.reader import read_motions

        with located(self.label):
            motions = read_motions(self.file, unit=self.unit, dt=self.dt, layout=self.layout)
        components = {motion.component: motion for motion in motions}
        if self.component is None and len(motions) > 1:
            raise self.error(f"the file holds {listing(components)}; choose one with 'component'")
        if self.component is not None and self.component not in components:
            raise self.error(unknown("component", self.component, filter(None, components)))
        return (TimeSeries.of(self.name, components[self.component] if self.component else motions[0]),)


@record("recordings", "folder")
class RecordingFolder(Record):
    """A recording for each pair that :func:`read_pairs` finds in a folder, named as its first component."""

    folder: Name
    _: KW_ONLY
    unit: str | None = None
    dt: Positive | None = None
    layout: str | None = None

    def entries(self, model: "Model") -> Iterable[Record]:
        from femcore.formats.records.folder import read_pairs

        for pair in read_pairs(self.folder, unit=self.unit, dt=self.dt, layout=self.layout):
            yield from Recording(pair[0].name, pair).entries(model)
