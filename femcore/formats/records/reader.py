"""One file of ground acceleration."""

import math
import re
import warnings
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from femcore.arrays import Floats
from femcore.errors import FemcoreWarning, InputError, listing
from femcore.files import PathLike, read_text
from femcore.formats.records.header import Header, read_header
from femcore.formats.records.labels import Label, read_labels
from femcore.formats.records.layout import Samples, arrange, evenly_spaced
from femcore.formats.records.numbers import Block, split_text
from femcore.formats.records.units import CHOICES, NotAcceleration, in_g
from femcore.motions.arguments import positive
from femcore.motions.motion import Motion

_OTHER_SUFFIXES = {".vt2": "a velocity", ".vel": "a velocity", ".dt2": "a displacement", ".dis": "a displacement"}
_STRONGEST = 5.0
"""In g: above any ground motion on record."""
_COMPONENT_IN_NAME = re.compile(
    r"[-_. ]+(n-?s|e-?w|u-?d|up|dwn|ver(?:t(?:ical)?)?|h[nlgh][enz12]|h[12]|hor[12]|f[np]|ln|tr|[xyzenwsuvlt])$"
    r"|[-_. ]*(?<!\d)([0-3]\d\d)$",
    re.IGNORECASE,
)


def split_name(path: Path) -> tuple[str, str]:
    """A file's name without its component, and the component.

    >>> split_name(Path("DZC180.txt")), split_name(Path("duzce_NS.csv"))
    (('DZC', '180'), ('duzce', 'NS'))
    """
    found = _COMPONENT_IN_NAME.search(path.stem)
    return (path.stem[: found.start()], found[1] or found[2]) if found else (path.stem, "")


def _without_bare_header(header: Header, block: Block) -> tuple[Header, Block]:
    """Some files open with their count of points, and perhaps their step, and no words to say so."""
    count, widths = block.values[0], block.widths.tolist()
    if header.count is not None or count < 20:
        return header, block
    for leading in ([1], [2], [1, 1]):
        rows, size = len(leading), sum(leading)
        has_step = size == 2 and len(widths) > rows and 0 < block.values[1] < 1
        fits = count in (len(block.values) - size, len(widths) - rows)
        if widths[:rows] == leading and fits and (size == 1 or has_step):
            dt = float(block.values[1]) if has_step else header.dt
            return replace(header, count=int(count), dt=dt), block.after(rows)
    return header, block


def _factor(label: Label, header: Header, given: str | None) -> float:
    """From the file's unit to g."""
    try:
        stated = {in_g(label.unit): label.unit} if label.unit else {in_g(unit): unit for unit in header.units}
    except InputError:
        stated = {} if label.kind == "acceleration" else {in_g(unit): unit for unit in header.units}
    if given is None:
        if len(stated) != 1:
            fault = f"names the units {listing(stated.values())}" if stated else "states no unit that is known"
            raise InputError(f"the file {fault}; give the unit (--unit on the command line): {CHOICES}")
        return next(iter(stated))
    if stated and not any(math.isclose(in_g(given), factor) for factor in stated):
        raise InputError(f"the file is in {listing(stated.values())}, not '{given}'; leave the unit out, or mend it")
    return in_g(given)


def _timed(samples: Samples, header: Header, given: float | None, name: str) -> tuple[Floats, float]:
    values, steps = samples.values, {"the header": header.dt, "dt": given}
    if len(values) < 2:
        raise InputError("there is one sample; give a whole record")
    if samples.times is not None:
        values, step = evenly_spaced(samples, samples.times, given, name)
        steps = {"the column of times": step, **steps}
    known = [(source, step) for source, step in steps.items() if step is not None]
    if not known:
        raise InputError("the file has neither times nor a time step; give dt in seconds (--dt on the command line)")
    for source, step in known[1:]:
        if not math.isclose(step, known[0][1], rel_tol=5e-3):
            raise InputError(
                f"{known[0][0]} gives a step of {known[0][1]:g} s and {source} {step:g} s; "
                "read the file at its own step, and then resample it"
            )
    return values, known[0][1]


def _doubts(motion: Motion, counted: bool) -> list[str]:
    doubts = []
    if motion.pga > _STRONGEST:
        doubts.append(f"its peak is {motion.pga:.4g} g, above any earthquake's; check the units")
    end = np.abs(motion.acceleration[-max(motion.points // 50, 1) :]).max()
    if not counted and motion.points >= 100 and end > 0.3 * motion.pga:
        doubts.append(f"it stops while still at {100 * end / motion.pga:.0f} % of its peak; check that it is whole")
    return doubts


def _names(path: Path, header: Header, labels: Sequence[Label]) -> list[tuple[str, str]]:
    """The name and the component of each motion."""
    if len(labels) == 1:
        return [(path.stem, header.component or labels[0].direction or split_name(path)[1])]
    components = [label.direction or label.name for label in labels]
    if "" in components or len(set(components)) < len(labels):
        components = [f"{label.name or 'component'} {number}" for number, label in enumerate(labels, 1)]
    return [(f"{path.stem} {component}", component) for component in components]


def _read(path: Path, text: str, unit: str | None, dt: float | None, layout: str | None) -> list[Motion]:
    if other := _OTHER_SUFFIXES.get(path.suffix.lower()):
        raise NotAcceleration.holding(other)
    lines, block = split_text(text)
    header, block = _without_bare_header(read_header(lines), block)
    samples = arrange(block, read_labels(lines, block.width), header.count, layout)
    values, step = _timed(samples, header, None if dt is None else positive("dt", dt), str(path))
    names, motions = _names(path, header, samples.labels), []
    for column, label, (name, component) in zip(values.T, samples.labels, names, strict=True):
        motion = Motion(column * _factor(label, header, unit), step, name, header.event, component, header.station)
        for doubt in _doubts(motion, header.count is not None):
            warnings.warn(f"motion '{name}': {doubt}", FemcoreWarning, stacklevel=3)
        motions.append(motion)
    return motions


def read_motions(
    path: PathLike, *, unit: str | None = None, dt: float | None = None, layout: str | None = None
) -> list[Motion]:
    """The components in a PEER, AFAD, ESM, text or CSV file, in g.

    ``unit`` and ``dt`` supply what the file does not state, and must agree with what it does. ``layout`` says whether
    several columns are components (``"columns"``) or one series (``"rows"``), where the file does not show it.
    """
    text = read_text(path)
    try:
        return _read(Path(path), text, unit, dt, layout)
    except InputError as error:
        raise type(error)(f"{path}: {error}") from None
