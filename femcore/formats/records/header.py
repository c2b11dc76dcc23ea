"""What the text above the numbers states. The databases differ in their words for it, and in little else."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from femcore import limits
from femcore.errors import InputError
from femcore.formats.records.units import UNIT, NotAcceleration, quantity_of

_FLAGS = re.IGNORECASE | re.MULTILINE
_REAL = r"[+-]?(?:\d+(?:[.,]\d+|\.)?|[.,]\d+)(?:[ed][+-]?\d+)?"
_IS = r"(?:[ \t\"=:;]|,(?!\d+[ \t]*sec)|\b(?:of|is|are)\b){1,40}"
_TIME_UNIT = r"(?:msec|ms|seconds?|secs?|sn|s)\b"
_COUNT_AND_STEP = rf"^\W{{0,9}}(?P<count>\d+)[ \t,;]+(?P<step>{_REAL})[ \t,;]+NPTS\W+DT"
_COUNTS = (
    _COUNT_AND_STEP,
    rf"\b(?:NPTS|NDATA|(?:number|no\.?) of (?:data points|data|points|samples)|(?:veri|nokta) say[ıi]s[ıi]){_IS}"
    r"(?P<count>\d+)",
    r"^\W{0,9}(?:points|samples)[ \t]*[=:][ \t]*(?P<count>\d+)",
    r"^\W{0,9}(?P<count>\d+) (?:points|samples)\b",
)
_STEPS = (
    _COUNT_AND_STEP,
    r"(?:\bDT|Δt|\bdelta[ _]?t|\btime[ _]?(?:step|interval|increment)|\bsampl(?:e|ing)[ _](?:interval|period)"
    r"|\bequal spacing|\bzaman (?:ad[ıi]m[ıi]|aral[ıi][ğg][ıi])|\b[öo]rnekleme aral[ıi][ğg][ıi])"
    rf"(?:[ _]?[(\[]?(?P<before>{_TIME_UNIT})[)\]]?)?{_IS}(?P<step>{_REAL})(?![\d/]) ?(?P<after>{_TIME_UNIT})?",
    rf"\bsampl(?:e|ing)[ _](?:rate|freq(?:uency)?)(?=.{{0,30}}(?:hz|sps))(?:[ _]?\(?hz\)?)?{_IS}(?P<rate>{_REAL})",
)
_ACCELERATION = r"(?:\bacc(?:el[a-z]*)?|\b[iİ]vme)"
_UNITS = (
    rf"(?:(?<!time )(?<!time_)\bunits?|\bbirimi?){_IS}(?:in (?=\w))?[(\[]?({UNIT})",
    rf"PGA VALUES *\(({UNIT})\)",
    rf"{_ACCELERATION}(?: [a-z]+){{0,3}} in ({UNIT})",
    rf"{_ACCELERATION}(?: [a-z]+){{0,3}}[ :]*[(\[]({UNIT})[)\]]",
    rf"\b(?:data|values)(?: are)? in ({UNIT})",
)
_PEAK = re.compile(r"\b(?:peak|max(?:imum)?|pg[avd](?! values))\b.*", re.IGNORECASE)
"""A peak is often quoted in another unit than the samples'."""
_OTHER_TYPES = (r"^DATA_TYPE\W.*(spectrum)", r"^DATA_TYPE\W+(velocity|displacement)")
_OTHER_TITLE = r"^\W{0,9}(?:ground )?(velocity|displacement)(?: time| data| record| history| in | *[(\[]|\W*$)"
_PEER_TITLE = re.compile(
    r"^(?:H1 for rotation:)? *(?P<event>[^\n]{0,80}?\d\d?/ ?\d\d?/\d{2,4}(?:,? +[\d:]{4,8}(?= *,))?)[^,\n]*,"
    r"(?P<station>[^\n]{1,120}),(?P<component>[^,\n]+)$",
    _FLAGS,
)


@dataclass(frozen=True)
class Header:
    """Whatever is not stated is ``None`` or empty. ``units`` holds each unit that is said to be the samples'."""

    count: int | None
    dt: float | None
    units: tuple[str, ...]
    event: str
    station: str
    component: str


def _first(patterns: Sequence[str], text: str) -> re.Match[str] | None:
    return next(filter(None, (re.search(pattern, text, _FLAGS) for pattern in patterns)), None)


def _step(text: str) -> float | None:
    if not (match := _first(_STEPS, text)):
        return None
    found = match.groupdict("")
    value = float((found.get("step") or found["rate"]).lower().replace(",", ".").replace("d", "e"))
    if not limits.SMALLEST_POSITIVE <= value <= limits.LARGEST_NUMBER:
        raise InputError(f"the header says '{match[0].strip()}'; mend it, as the step must be above zero")
    if "rate" in found:
        return 1 / value
    return value / 1000 if (found.get("before") or found.get("after", "")).lower().startswith("m") else value


def _units(text: str) -> tuple[str, ...]:
    text = _PEAK.sub("", text)
    stated = [unit for pattern in _UNITS for unit in re.findall(pattern, text, _FLAGS)]
    accelerations = tuple(unit for unit in stated if quantity_of(unit) == "acceleration")
    if not accelerations and (other := re.search(_OTHER_TITLE, text, _FLAGS)):
        raise NotAcceleration.holding(f"a {other[1].lower()}")
    if stated and not accelerations and not re.search(_ACCELERATION, text, _FLAGS):
        raise NotAcceleration.holding(f"a {quantity_of(stated[0])} in {stated[0]}")
    return accelerations


def _value(text: str, key: str) -> str:
    match = re.search(rf"^[#% ]*(?:{key})[ \t]*:(.*)", text, _FLAGS)
    return " ".join(match[1].split()) if match else ""


def _identity(text: str) -> tuple[str, str, str]:
    """The event, the station and the component."""
    if station := _value(text, "STATION_CODE"):
        # ESM's event names are regions, which many earthquakes share.
        when = f"{_value(text, 'EVENT_DATE_YYYYMMDD')} {_value(text, 'EVENT_TIME_HHMMSS')}".strip()
        event = _value(text, "EVENT_ID") or when or _value(text, "EVENT_NAME")
        return event, f"{_value(text, 'NETWORK')}.{station}".lstrip("."), _value(text, "STREAM")
    if station := _value(text, "STATION ID"):
        return _value(text, "EARTHQUAKE DATE"), station, ""
    without_notes = re.sub(r"[ ,]*(?:\([^()\n]{0,80}\))?[ ,]{0,9}$", "", text, flags=re.MULTILINE)
    if "NPTS" in text.upper() and (title := _PEER_TITLE.search(without_notes)):
        event, station, component = (" ".join(part.split()) for part in title.groups())
        rotated = re.search(r"^(\w+) component, azimuth", text, _FLAGS)
        return event, station, rotated[1] if rotated else component
    return _value(text, "event|earthquake|deprem"), _value(text, "station|[iİ]stasyon"), _value(text, "component")


def announced_count(text: str) -> int | None:
    """How many points a header says that there are."""
    found = _first(_COUNTS, text)
    return int(found["count"][:20]) if found else None


def read_header(lines: Sequence[str]) -> Header:
    text = "\n".join(re.sub(" +", " ", line[:400]) for line in lines)
    if other := _first(_OTHER_TYPES, text):
        raise NotAcceleration.holding(f"a {other[1].lower()}")
    return Header(announced_count(text), _step(text), _units(text), *_identity(text))
