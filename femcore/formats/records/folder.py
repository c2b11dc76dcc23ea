"""A folder of files, as pairs of horizontal components."""

import re
import warnings
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

from femcore.errors import FemcoreWarning, InputError, listing
from femcore.files import PathLike, files_in
from femcore.formats.records.reader import read_motions, split_name
from femcore.formats.records.units import NotAcceleration
from femcore.motions.motion import Motion
from femcore.spelling import folded

_RECORDS = (".at2", ".asc", ".acc")
_PERHAPS_RECORDS = (".txt", ".csv", ".tsv", ".dat", ".prn", ".th")
_AZIMUTHS = {"N": 0, "NS": 0, "E": 90, "EW": 90, "S": 180, "W": 270}


class _Found(NamedTuple):
    path: Path
    motion: Motion


def _by_file(found: _Found) -> object:
    return found.path


def _by_header(found: _Found) -> object:
    motion = found.motion
    return (motion.event, motion.station) if motion.event and motion.station else found.path


def _by_name(found: _Found) -> object:
    name = re.sub(r"\.(H[NLGH])[ENZ123]\.", r".\1.", split_name(found.path)[0])
    return found.motion.event, found.motion.station, folded(name), found.path.suffix.lower()


def _azimuth(motion: Motion) -> int | None:
    component = re.sub(r"^H[NLGH](?=[EN])|-", "", motion.component.upper())
    return int(component) if re.fullmatch(r"\d{2,3}|[03-9]", component) else _AZIMUTHS.get(component)


def _are_a_pair(group: Sequence[_Found]) -> bool:
    if len(group) != 2 or group[0].motion.component.casefold() == group[1].motion.component.casefold():
        return False
    first, second = (_azimuth(found.motion) for found in group)
    return first is None or second is None or abs((first - second) % 180 - 90) <= 5


def _groups(motions: Iterable[_Found], key: Callable[[_Found], object]) -> list[list[_Found]]:
    groups = defaultdict(list)
    for found in motions:
        groups[key(found)].append(found)
    return list(groups.values())


def _horizontals(
    folder: Path, unit: str | None, dt: float | None, layout: str | None
) -> tuple[list[_Found], list[str]]:
    """The horizontal components in a folder, and why each text file that gave none could not be read."""
    found, faults = [], []
    for path in files_in(folder):
        if path.suffix.lower() not in _RECORDS + _PERHAPS_RECORDS:
            continue
        try:
            motions = read_motions(path, unit=unit, dt=dt, layout=layout)
        except NotAcceleration:
            continue
        except InputError as error:
            if path.suffix.lower() in _RECORDS:
                raise
            faults.append(str(error))
        else:
            found += [_Found(path, motion) for motion in motions if not motion.vertical]
    return found, faults


def read_pairs(
    folder: PathLike, *, unit: str | None = None, dt: float | None = None, layout: str | None = None
) -> list[tuple[Motion, Motion]]:
    """The two horizontal components of each recording in a folder, in the order of the files' names.

    Two go together if they share a file, or an event and a station, or a file name but for its component.
    Whatever is left over gives a warning. The other arguments are those of :func:`read_motions`.
    """
    if not Path(folder).is_dir():
        raise InputError(f"{folder} is not a folder; give the one that holds the records")
    single, faults = _horizontals(Path(folder), unit, dt, layout)
    pairs = []
    for key in (_by_file, _by_header, _by_name):
        groups = _groups(single, key)
        pairs += [group for group in groups if _are_a_pair(group)]
        single = [found for group in groups if not _are_a_pair(group) for found in group]
    if single:
        names = listing((found.motion.name for found in single), most=20)
        faults.append(f"no one partner at a right angle for {names}; name a pair's files alike, as A_NS and A_EW")
    if not pairs:
        raise InputError(f"{folder} has no pair of horizontal components; {faults[0] if faults else 'check the path'}")
    for fault in faults:
        warnings.warn(f"left out of the pairs: {fault}", FemcoreWarning, stacklevel=2)
    return [(first.motion, second.motion) for first, second in sorted(pairs, key=lambda pair: pair[0].path)]
