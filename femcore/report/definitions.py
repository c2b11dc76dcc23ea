"""A case's record in a few words."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from femcore.model.cases import ByPart, Case, Combination, Loaded, ResponseSpectrum
from femcore.model.damping import Damping
from femcore.model.histories import History
from femcore.model.nonlinear_cases import Pushover
from femcore.model.record import Record
from femcore.model.steady_state import SteadyState
from femcore.report.blocks import Verbatim

KINDS = {
    "static": "linear static",
    "modal": "modal",
    "ritz": "Ritz vectors",
    "spectrum": "response spectrum",
    "combination": "combination",
    "by-part": "combination by parts",
    "nonlinear-static": "nonlinear static",
    "pushover": "pushover",
    "staged": "staged construction",
    "buckling": "buckling",
    "modal-history": "modal time history",
    "direct-history": "direct time history",
    "fast-history": "fast nonlinear time history",
    "nonlinear-history": "nonlinear time history",
    "steady-state": "steady state",
    "suite": "suite of records",
}
_DYNAMIC = ResponseSpectrum | History | SteadyState
_NAMED = {
    "after": "Starts after",
    "modal": "Modal case",
    "modifiers": "Stiffness set",
    "mass_source": "MassSource",
    "case": "Case",
}
_CHOSEN = {"rule": "Combined by", "modes_by": "Modes by", "directions_by": "Directions by", "geometry": "Geometry"}


def kind_of(case: Case | None) -> str:
    return "" if case is None else KINDS.get(case.kind, case.kind)


def spelt_sum(terms: Iterable[tuple[str, float]], joint: str = " + ") -> str:
    """Names with their factors.

    >>> spelt_sum([("G", 1), ("EX", -0.3)])
    'G − 0.3·EX'
    """
    text = ""
    for name, factor in terms:
        sign = (" − " if joint == " + " and text else joint * bool(text) + "−") if factor < 0 else joint * bool(text)
        text += sign + ("" if abs(factor) == 1 else f"{abs(factor):.4g}·") + name
    return text


def changed_factors(modifiers: Record | None) -> str:
    factors = vars(modifiers) if modifiers else {}
    return ", ".join(f"{name} {value:.3g}" for name, value in factors.items() if value != 1)


def _dynamic_load(load: Any) -> str:
    source = getattr(load, "spectrum", None) or getattr(load, "function", "")
    place = load.direction or load.pattern
    turned = f" ({load.angle:g}°)" if load.angle else ""
    return f"{place}{turned}: {spelt_sum([(source, load.scale)])}" if source else place + turned


def _loads(case: Case) -> str:
    if isinstance(case, Combination):
        return spelt_sum(case.cases, " + " if case.rule == "add" else "; ")
    if isinstance(case, ByPart):
        return spelt_sum(dict.fromkeys((part.case, part.factor) for part in case.parts), "; ")
    if isinstance(case, Loaded | Pushover):
        shaken = [(f"a{axis}", value) for axis, value in zip("XYZ", case.acceleration, strict=True) if value]
        modes = [(f"φ{mode}", factor) for mode, factor in case.modes.items()] if isinstance(case, Pushover) else []
        return spelt_sum([*case.factors.items(), *shaken, *modes])
    return "; ".join(map(_dynamic_load, case.loads)) if isinstance(case, _DYNAMIC) else ""


def _damping(damping: Damping) -> str:
    parts = [f"ξ = {damping.ratio:g}"] * bool(damping.ratio)
    parts += [f"ξ({period:g} s) = {ratio:g}" for period, ratio in zip(damping.periods, damping.ratios, strict=True)]
    parts += [spelt_sum((name, factor) for name, factor in (("M", damping.mass), ("K", damping.stiffness)) if factor)]
    parts += [f"ξ{mode} = {ratio:g}" for mode, ratio in damping.by_mode.items()]
    return "; ".join(filter(None, parts)) or "0"


def _settings(case: Case) -> Iterator[tuple[str, str]]:
    fields = vars(case)
    yield from ((label, Verbatim(fields[name])) for name, label in _NAMED.items() if fields.get(name))
    yield from ((label, fields[name]) for name, label in _CHOSEN.items() if fields.get(name))
    if fields.get("scale", 1) != 1:
        yield "Scale", f"{fields['scale']:.4g}"
    if fields.get("angle"):
        yield "Angle", f"{fields['angle']:g}°"
    if isinstance(damping := fields.get("damping"), Damping):
        yield "Damping", _damping(damping)
    if isinstance(case, ResponseSpectrum) and case.eccentricity:
        yield "Eccentricity", f"{case.eccentricity:g}"
    if isinstance(case, Pushover):
        yield (
            "Target displacement",
            f"{case.direction}: {', '.join(f'{target:g}' for target in np.atleast_1d(case.target))}",
        )
        if not (case.loads or case.modes or any(case.acceleration)):
            yield "Load shape", case.shape or "modal"


def definition(case: Case | None) -> dict[str, str]:
    """Values by label."""
    if case is None:
        return {}
    loads = _loads(case)
    return ({"Loading": Verbatim(loads)} if loads else {}) | dict(_settings(case))
