"""Files as people save them give what a clean file gives, and a file that is cut short is noticed."""

import codecs
import re
import warnings

import meshio
import numpy as np
import pytest
from samples import SAMPLES, SHAPES, UNITS

import femcore as fc
from femcore.formats import meshes
from femcore.formats.cells import delimited_cells
from femcore.formats.shape_files import ShapeLibrary
from femcore.spelling import folded

ENCODINGS = {
    "mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "big-endian": lambda text: codecs.BOM_UTF16_BE + text.encode("utf-16-be"),
    "utf-16 with no mark": lambda text: text.encode("utf-16-le"),
    "cp1254": lambda text: text.encode("cp1254"),
    "windows": lambda text: text.replace("\n", "\r\n").encode(),
    "old mac": lambda text: text.replace("\n", "\r").encode(),
}
SPELLINGS = {
    "blank rows": lambda text: text.replace("\n", "\n\n"),
    "title": lambda text: "Proje: Şişli A blok\nHazırlayan: İ. Işık\n\n" + text,
    "turkish capitals": lambda text: text.replace("i", "İ").upper(),
    "turkish small letters": lambda text: text.replace("I", "ı").lower(),
    "fortran": lambda text: re.sub(r"(?<=\d)[eE](?=[+-]\d)", "D", text),
    "decimal commas": lambda text: re.sub(r"(?<![\w.])(\d+)\.(\d+)(?![\d.])", r"\1,\2", _parted_by(";", text)),
    "tabs": lambda text: _parted_by("\t", text),
}
FREE = ["model.s2k", "history.s2k", "model.e2k", "tables.csv", "results.csv", "run.log", "record.csv", "shapes.csv"]
"""The formats whose syntax no specification fixes."""


def _parted_by(mark, text):
    """Only where commas part the columns."""
    return text.replace(",", mark) if min(line.count(",") for line in text.splitlines()[1:3]) else text


def _plain(found):
    if isinstance(found, fc.Model):
        return repr([found.units, *found])
    if isinstance(found, list) and found and isinstance(found[0], fc.Motion):
        return repr([(motion.dt, motion.acceleration.tolist()) for motion in found])
    return repr(found)


@pytest.fixture
def read(tmp_path):
    (folder := tmp_path / "Iğdır İş (1)").mkdir()

    def saved(name, content):
        (folder / name).write_bytes(content)
        return _plain(SAMPLES[name].read(folder / name))

    return saved


@pytest.mark.parametrize("name", SAMPLES)
def test_encodings_and_line_ends(read, name):
    text = SAMPLES[name].text.encode("cp1254", "replace").decode("cp1254")
    clean = read(name, text.encode())
    assert [way for way, encode in ENCODINGS.items() if read(name, encode(text)) != clean] == []


@pytest.mark.parametrize("name", FREE)
def test_spellings(read, name):
    text = SAMPLES[name].text
    clean = folded(read(name, text.encode()))
    assert [way for way, spell in SPELLINGS.items() if folded(read(name, spell(text).encode())) != clean] == []


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ("1,250;0,5", ["1,250", "0,5"]),
        ("1,250;0.5", ["1250", "0.5"]),
        ("1.250;1.234,5", ["1250", "1234,5"]),
        ("1,250;2,500", ["1,250", "2,500"]),
        ("1,250;1.01;1.02\n0,5;1.03;1.04", ["1,250", "1.01", "1.02"]),
    ],
)
def test_a_mark_is_a_decimal_or_thousands_by_the_numbers_beside_it(tmp_path, rows, expected):
    (tmp_path / "a.csv").write_text(rows + "\n")
    assert delimited_cells(tmp_path / "a.csv")[0][1] == expected


@pytest.mark.parametrize("rows", ["1,250;1.01;0,5", "1,250;2.500"])
def test_a_mark_that_could_be_either_is_refused(tmp_path, rows):
    (tmp_path / "a.csv").write_text(rows + "\n")
    with pytest.raises(fc.InputError, match="line 1: '1,250' may be a decimal or thousands"):
        delimited_cells(tmp_path / "a.csv")


def test_decimal_commas_between_commas_are_refused(tmp_path):
    (tmp_path / "shapes.csv").write_text(SHAPES.replace(".", ","))
    with pytest.raises(fc.InputError, match="line 2: it has more cells"):
        ShapeLibrary(tmp_path).section("S", "S275", "MINE", UNITS)


def _unnoticed_cuts(path, read, may_cut=lambda kept: True):
    """The ends of the shortened files that give something else, with no error or warning."""
    content, found = path.read_bytes(), []
    whole = _plain(read(path))
    for size in np.linspace(1, len(content) - 2, 25, dtype=int):
        path.write_bytes(kept := content[:size])
        try:
            with warnings.catch_warnings(action="error", category=fc.FemcoreWarning):
                found += [kept[-30:]] * (may_cut(kept) and _plain(read(path)) != whole)
        except (fc.InputError, fc.FemcoreWarning):
            pass
    return found


@pytest.mark.parametrize("name", ["model.s2k", "model.e2k", "peer.at2", "esm.asc", "mesh.msh"])
def test_any_cut_is_noticed(tmp_path, name):
    (tmp_path / name).write_text(SAMPLES[name].text, encoding="utf-8")
    assert _unnoticed_cuts(tmp_path / name, SAMPLES[name].read) == []


def test_any_cut_of_a_saved_model_file_is_noticed(tmp_path):
    (path := tmp_path / "a.toml").write_text(SAMPLES["model.toml"].text, encoding="utf-8")
    fc.read(path).save(path)
    assert _unnoticed_cuts(path, fc.read) == []


@pytest.mark.parametrize("name", ["tables.csv", "results.csv"])
def test_a_cut_inside_a_row_is_noticed(tmp_path, name):
    (tmp_path / name).write_text(SAMPLES[name].text, encoding="utf-8")
    assert _unnoticed_cuts(tmp_path / name, SAMPLES[name].read, lambda kept: not kept.endswith(b"\n")) == []


@pytest.mark.parametrize("suffix", meshes.READABLE[1:])
def test_a_cut_mesh_is_noticed(tmp_path, suffix):
    """Abaqus's format has no count or end mark, so a cut among its elements cannot show."""
    points = [(x, y, 0.5) for x in range(3) for y in range(3)]
    triangles = [corners for a in (0, 1, 3, 4) for corners in ((a, a + 3, a + 4), (a, a + 4, a + 1))]
    meshio.write(path := tmp_path / f"a{suffix}", meshio.Mesh(points, [("triangle", triangles)]))
    assert _unnoticed_cuts(path, lambda path: fc.read_mesh(path, "kN, m"), lambda kept: b"*ELEMENT" not in kept) == []


def test_a_mesh_format_whose_reader_can_hang_is_refused(tmp_path):
    (tmp_path / "a.off").write_text("OFF\n")
    with pytest.raises(fc.InputError, match="meshio convert"):
        fc.read_mesh(tmp_path / "a.off", "kN, m")
