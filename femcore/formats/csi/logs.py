"""The ``.LOG`` and ``.OUT`` files that SAP2000 and ETABS leave beside a model that they have run."""

import math
import re
from pathlib import Path

from femcore.errors import InputError
from femcore.files import read_text
from femcore.formats.csi.reference import FloorMass, Reference
from femcore.formats.tables import parse_number

_CASE = re.compile(r"CASE:\s*(.+)", re.IGNORECASE)
_MODE = re.compile(r"Found mode\s+(\d{1,9})\s+of\s+\d+:\s*EV=\s*(\S+?),?\s+f=", re.IGNORECASE)
_COMPLETE = re.compile(r"A N A L Y S I S +C O M P L E T E", re.IGNORECASE)
_COUNT = re.compile(r"NUMBER OF (FRAME|SHELL)\S* ELEMENTS\s*=\s*(\d{1,12})", re.IGNORECASE)
_FLOOR = re.compile(
    r"CONSTR = (?:RIGID|DIAPH\w*),(?:(?!CONSTR =).)*?MOMENTS OF INERTIA\s+U1\s+U2\s+U3\s+R1\s+R2\s+R3\s+(\S+)"
    r"(?:(?!CONSTR =).)*?CENTER OF MASS\s+GLOBAL\s+U1\s+U2\s+U3"
    r"\s+X\s+\S+\s+(\S+)\s+\S+\s+Y\s+(\S+)\s+\S+\s+\S+\s+Z\s+(\S+)",
    re.DOTALL,
)


def _number(text: str, path: Path) -> float:
    if (value := parse_number(text)) is None:
        raise InputError(f"{path.name}: '{text[:40]}' is not a number; use the file as the program wrote it")
    return value


def _add_mode(reference: Reference, case: str, number: int, root: float) -> None:
    if root > 0:
        # The eigenvalue is printed with more digits than the period.
        reference.modes.setdefault(case, {}).setdefault(number, {})["Period"] = 2 * math.pi / math.sqrt(root)


def read_log(path: Path, reference: Reference) -> None:
    """A log may hold several runs, of which the last of each case counts."""
    text, case = read_text(path), ""
    roots: dict[str, dict[int, float]] = {}
    for line in map(str.strip, text.split("\n")):
        if found := _CASE.match(line):
            case = found[1]
        elif found := _MODE.match(line):
            if found[1] == "1":
                roots[case] = {}
            roots.setdefault(case, {})[int(found[1])] = _number(found[2], path)
        elif found := _COUNT.match(line):
            reference.counts[found[1].lower() + "s"] = int(found[2])
        elif line.startswith("USING STIFFNESS AT THE END OF CASE"):
            reference.prestressed.add(case)
        elif "UNSTABLE OR ILL-CONDITIONED" in line:
            reference.note(f"{path.name} says that the structure is unstable, so its results may be meaningless")
    if roots and not _COMPLETE.search(text, list(_MODE.finditer(text))[-1].end()):
        reference.note(f"{path.name} stops before its analysis is complete, so modes may be missing from it")
    for case, by_mode in roots.items():
        for number, root in by_mode.items():
            _add_mode(reference, case, number, root)
    floors = {}
    for words in _FLOOR.findall(text):
        mass, x, y, z = (_number(word, path) for word in words)
        floors[x, y, z] = FloorMass(mass, (x, y, z))
    reference.floor_masses += [floor for floor in floors.values() if floor.mass]
