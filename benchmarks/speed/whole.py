"""Every workload in turn, as lines of text."""

import dataclasses
import importlib.util
from collections.abc import Iterator, Sequence

from .common import Answers, Options
from .timing import PEERS, in_a_process, side_by_side

_RACES = (("tower", 2.0), ("tower", 1.0), ("pushover", 2.0), ("hinged", 2.0), ("fibre", 2.0))
_TOO_SLOW = {("tower", "xara")}
"""It takes many times as long as the other peer."""
_HEADINGS = ("Seconds", "1 thread", "Process", "Peer", "Seconds", "Faster", "1 thread", "Difference")


def _row(label: str, cells: Sequence[float | str]) -> str:
    return f"{label:16}" + "".join(f"{cell:>12}" if isinstance(cell, str) else f"{cell:12.2f}" for cell in cells)


def _race(name: str, options: Options, peers: Sequence[str]) -> Iterator[str]:
    found = side_by_side(name, options, peers)
    label = f"{name}, {options.mesh:g} m" if name == "tower" else name
    ours = [found[key] for key in ("seconds", "one_thread_seconds", "process_seconds")]
    for peer in peers:
        theirs = [found[peer][key] for key in ("seconds", "times_faster", "times_faster_on_one_thread")]
        difference = f"{max(found[peer]['differences'].values()):.3%}"
        yield _row(label, [*ours, peer, *theirs, difference]) + ("" if found[peer]["agrees"] else "  too far apart")
    if not peers:
        yield _row(label, ours)


def _outline(answers: Answers, indent: str = "  ") -> Iterator[str]:
    for key, value in answers.items():
        if isinstance(value, dict):
            yield f"{indent}{key}"
            yield from _outline(value, indent + "  ")
        else:
            yield f"{indent}{key}: {value:.4g}" if isinstance(value, float) else f"{indent}{key}: {value}"


def comparison(options: Options, peers: Sequence[str]) -> Iterator[str]:
    """Beside these peers, or else beside those that are installed."""
    peers = peers or [peer for peer, module in PEERS.items() if importlib.util.find_spec(module.partition(".")[0])]
    yield _row("Workload", _HEADINGS if peers else _HEADINGS[:3])
    for name, mesh in _RACES:
        rivals = [peer for peer in peers if (name, peer) not in _TOO_SLOW]
        yield from _race(name, dataclasses.replace(options, mesh=mesh), rivals)
    for name in ("factorisation", "kernels", "suite", "waiting", "stage3"):
        yield f"\n{name}"
        yield from _outline(in_a_process(name, options))
