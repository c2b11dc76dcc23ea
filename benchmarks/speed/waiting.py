"""How long the command line keeps an engineer waiting: for its help, and for small models with and without kernels."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import femcore as fc

from . import fibre, growth
from .common import Answers, Options, concrete, rectangle
from .frames import DT, Plan, ground

_SMALL = Plan(3, 3, 2)
_REPEATS = 3


def _linear() -> fc.Model:
    """Frames, meshed slabs and a wall, with a static case, modes and a spectrum."""
    spectrum = fc.TabulatedSpectrum("S", [0, 0.5, 10], [1, 1, 0.05])
    return growth.building(_SMALL).add(fc.Modal(modes=9), spectrum, fc.ResponseSpectrum("E", {"X": "S"}))


def _hinged_pushover() -> fc.Model:
    model = _SMALL.model(200, diaphragm="rigid")
    return model.add(
        [concrete(), rectangle("column", 0.6, 0.6), rectangle("beam", 0.3, 0.6)],
        [fc.Hinge("hinge", "M3", [(0, 250), (0.05, 280)]), fc.FrameHinges("ALL", "hinge")],
        [fc.Pattern("PUSH"), fc.JointLoad("PUSH", "above", fx=1)],
        fc.Pushover("PUSH", "X", [0.1], joint=model.joint_at(0, 0, 9), loads="PUSH", steps=50, after="GRAVITY"),
    )


def _fibre_history() -> fc.Model:
    return fibre.build(_SMALL).add(
        fc.TimeSeries("X", ground(300, 1), dt=DT, unit="model"),
        fc.NonlinearHistory("SHAKE", {"X": "X"}, damping=fc.Damping(mass=0.4), after="GRAVITY"),
    )


MODELS: dict[str, Callable[[], fc.Model]] = {
    "linear": _linear,
    "hinged pushover": _hinged_pushover,
    "fibre history": _fibre_history,
}


def _command(folder: Path, *arguments: str) -> tuple[float, bool]:
    """The seconds that a process takes with its kernels kept in ``folder``, and whether it says that it compiles."""
    command, environment = [sys.executable, "-m", "femcore", *arguments], os.environ | {"NUMBA_CACHE_DIR": str(folder)}
    # An installed package has its bytecode, and a checkout must be allowed to keep its own.
    environment.pop("PYTHONDONTWRITEBYTECODE", None)
    began = time.perf_counter()
    done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, encoding="utf-8")
    if done.returncode:
        raise RuntimeError(f"femcore {' '.join(arguments)} failed: {done.stderr}")
    return time.perf_counter() - began, "Compiling" in done.stderr


def _runs(model: fc.Model, folder: Path) -> Answers:
    folder.mkdir()
    model.save(folder / "model.toml")
    (first, announced), *later = [_command(folder, "run", "model.toml") for _ in range(1 + _REPEATS)]
    return {
        "first_seconds": first,
        "kernels": len(list(folder.rglob("*.nbc"))),
        "announced_only_then": announced and not any(again for _, again in later),
        "later_seconds": min(seconds for seconds, _ in later),
    }


def on_femcore(options: Options) -> Answers:
    """Each model starts with no kernels, as after installing. Times are of whole processes."""
    if options.warm_up:
        return {}
    with tempfile.TemporaryDirectory() as name:
        answers: Answers = {"help_seconds": min(_command(Path(name), "--help")[0] for _ in range(_REPEATS))}
        return answers | {label: _runs(build(), Path(name, label)) for label, build in MODELS.items()}
