"""Timing a workload, here or in a process of its own."""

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

WORKLOADS = ("tower", "hinged", "fibre", "pushover", "stage3", "suite", "factorisation", "kernels", "waiting")
PEERS = {"openseespy": "openseespy.opensees", "xara": "opensees.openseespy"}


def workload(name: str) -> Any:
    return importlib.import_module(f".{name}", __package__)


def peak_megabytes() -> float | None:
    """Of this process, or of the largest that it has started and that has ended."""
    if sys.platform == "win32":
        return None
    import resource

    peak = max(resource.getrusage(whose).ru_maxrss for whose in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    return peak / (2**20 if sys.platform == "darwin" else 2**10)


def measure(name: str, options: Options) -> Answers:
    """From the first modelling call to the last result."""
    module = workload(name)
    if options.peer:
        try:
            ops = importlib.import_module(PEERS[options.peer])
        except ImportError:
            raise click.UsageError(f"{options.peer} is not installed; run: pip install {options.peer}") from None
        began, answers = time.perf_counter(), module.on_opensees(ops, options)
    else:
        module.on_femcore(dataclasses.replace(options, warm_up=True))
        began, answers = time.perf_counter(), module.on_femcore(options)
    return {"seconds": time.perf_counter() - began, **answers, "peak_mb": peak_megabytes()}


def in_a_process(name: str, options: Options, threads: str = "") -> Answers:
    flags = [f"--{key}={value}" for key, value in dataclasses.asdict(options).items() if value and key != "warm_up"]
    command = [sys.executable, "-m", str(__package__), name, "--json", *flags]
    environment = os.environ | ({"FEMCORE_THREADS": threads} if threads else {})
    began = time.perf_counter()
    done = subprocess.run(command, env=environment, capture_output=True, text=True)
    if done.returncode:
        raise click.ClickException(f"{name} failed: {''.join(done.stderr.strip().splitlines()[-1:])}")
    line = next(line for line in done.stdout.splitlines() if line.startswith("{"))
    return {**json.loads(line), "process_seconds": time.perf_counter() - began}


def side_by_side(name: str, options: Options, peers: Sequence[str]) -> Answers:
    """Each program in its own process, one after the other."""
    ours, alone = in_a_process(name, options), in_a_process(name, options, threads="1")
    report, tolerances = {**ours, "one_thread_seconds": alone["seconds"]}, workload(name).TOLERANCES
    for peer in peers:
        theirs = in_a_process(name, dataclasses.replace(options, peer=peer))
        differences = {
            key: float(np.abs(np.ravel(ours[key])[:6] / np.ravel(theirs[key])[:6] - 1).max()) for key in tolerances
        }
        report[peer] = {
            **{key: theirs[key] for key in ("seconds", "process_seconds", "peak_mb")},
            "times_faster": theirs["seconds"] / ours["seconds"],
            "times_faster_on_one_thread": theirs["seconds"] / alone["seconds"],
            "differences": differences,
            "agrees": all(differences[key] <= limit for key, limit in tolerances.items()),
        }
    return report
