"""A kept kernel is used when its code is the same, and never when it is not."""

import enum
import os
import subprocess
import sys
from collections import namedtuple

import numba
import numpy as np
import pytest
from llvmlite import ir

from femcore.jit import bare_kernel, shared
from femcore.kernel_cache import stamp

CALLEE = """
from femcore.jit import shared
FACTOR = {}
@shared
def scaled(x):
    return FACTOR * x
"""
CALLER = """
from callee import scaled
from femcore.jit import bare_kernel
@bare_kernel
def result(x):
    return scaled(x) + 1
"""
CALL = "from caller import result; print(result(10), 'loaded' if result.stats.cache_hits else 'compiled')"


@pytest.fixture
def install(tmp_path):
    folder = tmp_path / "install"
    folder.mkdir()
    (folder / "callee.py").write_text(CALLEE.format(2))
    (folder / "caller.py").write_text(CALLER)
    return folder


def start(folder, **settings):
    environment = {name: value for name, value in os.environ.items() if name != "NUMBA_CACHE_DIR"} | settings
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
    return subprocess.Popen([sys.executable, "-B", "-c", CALL], cwd=folder, env=environment, **pipes)


def said(process):
    return process.communicate()[0].strip()


def test_processes_share_a_kernel_until_it_is_damaged_or_its_callee_changes(install):
    assert [said(process)[:3] for process in [start(install) for _ in range(3)]] == ["21 "] * 3
    (kept,) = (install / "__pycache__").iterdir()
    assert said(start(install)) == "21 loaded"
    content = bytearray(kept.read_bytes())
    content[len(content) // 2] ^= 1
    kept.write_bytes(content)
    assert said(start(install)) == "21 compiled"
    (install / "callee.py").write_text(CALLEE.format(3))
    assert said(start(install)) == "31 compiled"
    assert not kept.exists()


@pytest.mark.skipif(sys.platform != "linux", reason="the user's cache folder is chosen as on Linux")
def test_an_install_that_cannot_be_written_in(install, tmp_path):
    # A file in the folder's place stops even a user whom permissions do not.
    (install / "__pycache__").touch()
    home = str(tmp_path / "home")
    assert [said(start(install, XDG_CACHE_HOME=home)) for _ in range(2)] == ["21 compiled", "21 loaded"]
    nowhere = said(start(install, XDG_CACHE_HOME=str(install / "__pycache__")))
    assert "set NUMBA_CACHE_DIR" in nowhere
    assert nowhere.endswith("21 compiled")


@pytest.mark.skipif(sys.platform != "linux", reason="the user's cache folder is chosen as on Linux")
def test_nothing_is_left_among_the_installed_packages(install, tmp_path):
    packages = install.rename(install.with_name("site-packages"))
    assert said(start(packages, XDG_CACHE_HOME=str(tmp_path / "home"))) == "21 compiled"
    assert not list(packages.rglob("*.nbc")) and list((tmp_path / "home").rglob("*.nbc"))


def function(source, **names):
    scope = {"__name__": "ours", **names}
    exec(source, scope)
    return scope["f"]


@pytest.mark.parametrize(
    ("before", "after"),
    [
        (1, 1.0),
        (0.0, -0.0),
        (slice(0, 3), slice(3, 6)),
        (np.arange(2000), np.r_[:1000, 0, 1001:2000]),
        (enum.Enum("Kind", {"A": 1}), enum.Enum("Kind", {"A": 2})),
        (namedtuple("Pair", "a b"), namedtuple("Pair", "b a")),
        (namedtuple("Pair", "a b", defaults=[1]), namedtuple("Pair", "a b", defaults=[2])),
        (ir.VectorType(ir.DoubleType(), 6), ir.VectorType(ir.DoubleType(), 8)),
        tuple(numba.typeof((1, namedtuple("Pair", fields)(1, 2))) for fields in ("a b", "b a")),
        (function("def f(a, b): return a - b"), function("def f(b, a): return b - a")),
        (function("def f(a=1): return a"), function("def f(a=2): return a")),
        (function("def f(): return [2 * a for a in b]"), function("def f(): return [3 * a for a in b]")),
    ],
    ids=lambda value: type(value).__name__,
)
def test_whatever_a_callee_uses_counts(before, after):
    def stamped(value):
        return stamp(function("def f(): return g()", g=shared(function("def f(): return X", X=value))), set())

    assert stamped(before) == stamped(before) != stamped(after)


def test_a_closure_needs_its_own_name():
    with pytest.raises(ValueError, match="__qualname__"):
        bare_kernel(lambda: 1)
