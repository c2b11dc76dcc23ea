"""Input beyond a limit is refused before its memory is taken, and the manual states each limit."""

import tracemalloc
from pathlib import Path

import openpyxl
import pytest
from helpers import beam, building, chain

import femcore as fc
from femcore import limits

SHAKE = [fc.Sine("Q", 1, 1, 0.1), fc.Modal(modes=1)]


def _huge_file(folder):
    with (folder / "a.s2k").open("wb") as file:
        file.truncate(limits.FILE_BYTES.most + 1)
    fc.read(folder / "a.s2k")


def _far_cell(folder):
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["XFD1000000"] = 1
    book.save(folder / "a.xlsx")
    fc.read(folder / "a.xlsx")


def _deep_lists(folder):
    (folder / "a.toml").write_text("joints = " + "[" * 100_000)
    fc.read(folder / "a.toml")


def _slabs(size):
    return building(1).add(fc.ShellSection("S", "C30", 0.2), fc.Slabs("S", mesh_size=size), fc.Modal()).run()


def _chained(count, **options):
    members = [fc.Frame(number, (number, 0, 0), (number + 1, 0, 0), "S", **options) for number in range(1, count)]
    return beam(1).add(members, fc.Support("ALL")).run()


BEYOND = [
    (limits.FILE_BYTES, _huge_file),
    (limits.SHEET_CELLS, _far_cell),
    (limits.NESTING, _deep_lists),
    (limits.GRID_LINES, lambda _: fc.Grid(range(1001))),
    (limits.STOREYS, lambda _: fc.Model().add(fc.Storeys([3] * 1001))),
    (limits.GRID_POINTS, lambda _: building(200, range(100), range(100))),
    (limits.MODEL_SIZE, lambda _: beam(1e9).run()),
    (limits.MEMBER_PARTS, lambda _: beam(1, max_length=1e-9).run()),
    (limits.MEMBER_PARTS, lambda _: beam(1, station_spacing=1e-9).run().table("frame-forces")),
    (limits.ELEMENTS, lambda _: _chained(100, divisions=90_000)),
    (limits.ELEMENTS, lambda _: _slabs(1e-4)),
    (limits.STATIONS, lambda _: _chained(1000, station_spacing=1.1e-5).table("frame-forces")),
    (limits.BARS, lambda _: fc.Reinforcement("S", "B420C", 0.03, bars=(10**8, 0.02))),
    (limits.FIBRE_DIVISIONS, lambda _: fc.Reinforcement("S", "B420C", 0.03, bars=(8, 0.02), divisions=10**6)),
    (limits.MODES, lambda _: fc.Modal(modes=10**6)),
    (limits.STATIC_STEPS, lambda _: fc.NonlinearStatic("L", steps=10**8)),
    (limits.TIME_STEPS, lambda _: chain([1], [1]).add(SHAKE, fc.ModalHistory("H", {"X": "Q"}, dt=1e-9)).run()),
    (
        limits.KEPT_VALUES,
        lambda _: building(30).add(SHAKE, fc.ModalHistory("H", {"X": "Q"}, dt=1e-6, keep=["frame-forces"])).run(),
    ),
]


@pytest.mark.parametrize(("limit", "attempt"), BEYOND, ids=[limit.what for limit, _ in BEYOND])
def test_beyond_a_limit(limit, attempt, tmp_path):
    tracemalloc.start()
    try:
        with pytest.raises(fc.InputError, match=f"{limit.most:,}|{limit.most}"):
            attempt(tmp_path)
        assert tracemalloc.get_traced_memory()[1] < 200e6
    finally:
        tracemalloc.stop()


def test_each_limit_is_tried_and_in_the_manual():
    every = [limit for limit in vars(limits).values() if isinstance(limit, limits.Limit)]
    assert {limit for limit, _ in BEYOND} == set(every)
    page = (Path(__file__).parents[1] / "docs/limits.md").read_text(encoding="utf-8")
    assert [limit for limit in every if f"| {limit.most:,} | {limit.what} |" not in page] == []
