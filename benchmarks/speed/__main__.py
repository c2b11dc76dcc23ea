"""``python -m benchmarks.speed WORKLOAD``: time a workload, alone or beside OpenSees."""

import dataclasses
import importlib
import json
import os
import subprocess
import sys
import time
from collections.abc import Sequence
from typing import Any

import click
import numpy as np

from .common import Answers, Options

WORKLOADS = ("tower", "hinged", "fibre", "pushover", "factorisation")
PEERS = {"openseespy": "openseespy.opensees", "xara": "opensees.openseespy"}


def _peak_megabytes() -> float | None:
    if sys.platform == "win32":
        return None
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def measure(workload: Any, options: Options) -> Answers:
    """From the first modelling call to the last result."""
    if options.peer:
        try:
            ops = importlib.import_module(PEERS[options.peer])
        except ImportError:
            raise click.UsageError(f"{options.peer} is not installed; run: pip install {options.peer}") from None
        began, answers = time.perf_counter(), workload.on_opensees(ops, options)
    else:
        workload.on_femcore(dataclasses.replace(options, warm_up=True))
        began, answers = time.perf_counter(), workload.on_femcore(options)
    return {"seconds": time.perf_counter() - began, **answers, "peak_mb": _peak_megabytes()}


def _in_a_process(name: str, options: Options, threads: str = "") -> Answers:
    command = [
        sys.executable,
        "-m",
        str(__package__),
        name,
        f"--steps={options.steps}",
        f"--mesh={options.mesh}",
        "--json",
    ]
    environment = os.environ | ({"FEMCORE_THREADS": threads} if threads else {})
    began = time.perf_counter()
    done = subprocess.run(
        command + [f"--peer={options.peer}"] * bool(options.peer), env=environment, capture_output=True, text=True
    )
    if done.returncode:
        raise click.ClickException(done.stderr.strip().splitlines()[-1])
    line = next(line for line in done.stdout.splitlines() if line.startswith("{"))
    return {**json.loads(line), "process_seconds": time.perf_counter() - began}


def side_by_side(name: str, workload: Any, options: Options, peers: Sequence[str]) -> Answers:
    """Each program in its own process, one after the other."""
    ours, alone = _in_a_process(name, options), _in_a_process(name, options, threads="1")
    report = {**ours, "one_thread_seconds": alone["seconds"]}
    for peer in peers:
        theirs = _in_a_process(name, dataclasses.replace(options, peer=peer))
        differences = {
            key: float(np.abs(np.ravel(ours[key])[:6] / np.ravel(theirs[key])[:6] - 1).max())
            for key in workload.TOLERANCES
        }
        report[peer] = {
            **{key: theirs[key] for key in ("seconds", "process_seconds", "peak_mb")},
            "times_faster": theirs["seconds"] / ours["seconds"],
            "times_faster_on_one_thread": theirs["seconds"] / alone["seconds"],
            "differences": differences,
            "agrees": all(differences[key] <= limit for key, limit in workload.TOLERANCES.items()),
        }
    return report


@click.command()
@click.argument("name", metavar="WORKLOAD", type=click.Choice(WORKLOADS))
@click.option("--steps", default=Options.steps, type=click.IntRange(min=0), help="Time steps of a history.")
@click.option(
    "--mesh", default="2", type=click.Choice(["2", "2.0", "1", "1.0", "0.5"]), help="The tower's element size."
)
@click.option("--peer", default=None, type=click.Choice(list(PEERS)), help="Run on this peer instead.")
@click.option("--beside", multiple=True, type=click.Choice(list(PEERS)), help="Run on this peer too, and compare.")
@click.option("--json", "one_line", is_flag=True, help="Print one line of JSON.")
def main(name: str, steps: int, mesh: str, peer: str | None, beside: Sequence[str], one_line: bool) -> None:
    """Time a WORKLOAD, and print its answers."""
    workload, options = importlib.import_module(f".{name}", __package__), Options(steps, float(mesh), peer or "")
    if (peer or beside) and not hasattr(workload, "on_opensees"):
        raise click.UsageError(f"{name} does not run on a peer")
    answers = side_by_side(name, workload, options, beside) if beside else measure(workload, options)
    click.echo(json.dumps(answers, indent=None if one_line else 2))


if __name__ == "__main__":
    main()
