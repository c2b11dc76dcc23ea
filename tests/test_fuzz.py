"""Damaged and hostile input gives a result or an error of femcore's, and never a traceback or a hang.

``FEMCORE_FUZZ`` multiplies the number of trials, and ``FEMCORE_FUZZ_SEED`` gives other ones.
"""

import copy
import io
import json
import os
import random
import re
import shutil
import signal
import tomllib
import traceback
import warnings
import zipfile
from contextlib import contextmanager

import h5py
import numpy as np
import openpyxl
import pytest
from releases import keep
from samples import KEPT, SAMPLES

import femcore as fc
from femcore.model.document import from_document, to_document
from femcore.solvers.inspection import inspect

LENGTH, SEED = float(os.environ.get("FEMCORE_FUZZ", 1)), os.environ.get("FEMCORE_FUZZ_SEED", "0")
PATIENCE = 60
"""Seconds of processor time for one trial, which may have to compile a kernel."""
NUMBERS = [float("nan"), float("inf"), 1e308, 1e-308, 1e29, -1e29, 1e-29, 0, -1, 10**9, 10**400]
OTHERS = ["", "X", "none", True, [], [[]], [1], {}, {"cls": 1}, ["ALL", 2]]
WORDS = [*map(str, NUMBERS), "9" * 5000, "", "X", '"', '""', "1,5", "=", "\0", "İ", "[" * 99, "None", "Yes", "\n", "2"]


class Hang(BaseException):
    pass


@contextmanager
def _timed():
    def stop(*_):
        raise Hang

    if not hasattr(signal, "setitimer"):
        yield
        return
    before = signal.signal(signal.SIGVTALRM, stop)
    signal.setitimer(signal.ITIMER_VIRTUAL, PATIENCE)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, before)


class Trials:
    def __init__(self, name):
        self.rng, self.faults, self.refused, self.taken = random.Random(f"{SEED} {name}"), {}, 0, 0

    @contextmanager
    def trial(self, change):
        """An overflow counts as a fault too, since its result would be no number."""
        try:
            with _timed(), warnings.catch_warnings():
                warnings.simplefilter("ignore", fc.FemcoreWarning)
                yield
            self.taken += 1
        except fc.FemcoreError:
            self.refused += 1
        except KeyboardInterrupt:
            raise
        except BaseException as error:
            frames = traceback.extract_tb(error.__traceback__)
            own = [frame for frame in frames if "site-packages" not in frame.filename and frame.name != "stop"][-1]
            self.faults.setdefault(f"{own.filename}:{own.lineno}", f"{error!r:.120} after {change:.200}")

    def conclude(self):
        print(f"{self.taken} taken, {self.refused} refused")
        assert not self.faults, "\n" + "\n".join(f"{place}: {fault}" for place, fault in self.faults.items())
        assert self.refused


@pytest.fixture
def trials(request):
    return Trials(request.node.name)


def count(usual):
    return range(round(usual * LENGTH))


def damaged_text(text, rng):
    """With one word or one line changed, or cut short; and what was done."""
    if rng.random() < 0.75:
        word = rng.choice(list(re.finditer(r"-?\d[\w.+-]*" if rng.random() < 0.6 else r'[^\s=,;"]+|\S', text)))
        new = rng.choice([*WORDS, rng.choice(text.split())])
        change = f"{text[max(word.start() - 40, 0) : word.end()]!r} → {new!r:.20}"
        return text[: word.start()] + new + text[word.end() :], change
    lines = text.split("\n")
    row, other, cut = rng.randrange(len(lines)), rng.choice(lines), rng.randrange(len(text))
    if rng.random() < 0.3:
        return text[:cut], f"a cut after {text[max(cut - 40, 0) : cut]!r}"
    new = rng.choice([[], [lines[row]] * 2, [other], [lines[row][: len(lines[row]) // 2]]])
    return "\n".join([*lines[:row], *new, *lines[row + 1 :]]), f"{lines[row]!r:.60} → {new}"


def damaged_bytes(content, rng):
    place, size = rng.randrange(len(content)), rng.choice([1, 4, 64])
    new = rng.choice([rng.randbytes(size), b"\xff" * size, bytes(size)])
    return content[:place] + new + content[place + size :], f"{new[:4]} at byte {place}"


def fuzz_text(trials, path, text, read, rounds):
    for number in rounds:
        damaged, change = damaged_text(text, trials.rng)
        path.write_text(damaged, encoding="utf-8")
        with trials.trial(f"{path.name}: {change}"):
            found = read(path)
            if isinstance(found, fc.Model) and number % 2:
                inspect(found)


@pytest.mark.parametrize("name", SAMPLES)
def test_text(name, trials, tmp_path):
    text, read = SAMPLES[name]
    (tmp_path / name).write_text(text, encoding="utf-8")
    assert read(tmp_path / name)
    fuzz_text(trials, tmp_path / name, text, read, count(25))
    trials.conclude()


def test_real_files(shared, trials, tmp_path):
    """They have far more kinds of table than the samples."""
    files = [path for path in sorted((shared / "corpus").rglob("*")) if path.suffix in (".s2k", ".$2k", ".e2k", ".$et")]
    files = [path for path in files if path.stat().st_size < 60_000]
    for path in (trials.rng.choice(files) for _ in count(5)):
        fuzz_text(trials, tmp_path / path.name, path.read_text("latin-1"), fc.read, range(4))
    trials.conclude()


def _leaves(value):
    """Each container in a value, with each of its keys."""
    for key in value if isinstance(value, dict) else range(len(value)) if isinstance(value, list) else ():
        yield value, key
        yield from _leaves(value[key])


def hostile_row(name, row, rng):
    """A record's keys with one value replaced, perhaps of a field that it leaves out; and what was done."""
    row = copy.deepcopy(row)
    known = {key: value for key, value in keep.defaults(keep.kinds()[name]).items() if value != "required"}
    full = copy.deepcopy(known) | row
    numeric = rng.random() < 0.8
    places = [
        (field, holder, key)
        for field in full
        for holder, key in [(full, field), *_leaves(full[field])]
        if field != "kind" and (not numeric or type(holder[key]) in (int, float, type(None)))
    ]
    field, holder, key = rng.choice(places or [(field, full, field) for field in full])
    holder[key] = rng.choice(NUMBERS if numeric else OTHERS)
    return row | {field: full[field]}, f"{name} {row.get('name', '')}: {field} = {full[field]!r:.120}"


@pytest.fixture
def document(monkeypatch):
    """A model file with every kind of record."""
    monkeypatch.chdir(KEPT)
    return tomllib.loads((KEPT / "model.toml").read_text(encoding="utf-8"))


def _rows(document):
    tables = {table: rows for table, rows in document.items() if isinstance(rows, list)}
    return [(table, index, row) for table, rows in tables.items() for index, row in enumerate(rows)]


def test_every_record_alone(document, trials):
    for table, _, row in _rows(document):
        name = f"{table} {row.get('kind', '')}".strip()
        for _ in count(5):
            fields, change = hostile_row(name, row, trials.rng)
            with trials.trial(change):
                keep.kinds()[name].of_keys({key: value for key, value in fields.items() if key != "kind"})
    trials.conclude()


def test_records_in_a_model(document, trials):
    """On through the mesh, the assembly and the checks of the cases."""
    wanted = len(count(12))
    while trials.taken < wanted:
        table, index, row = trials.rng.choice(_rows(document))
        name, rows = f"{table} {row.get('kind', '')}".strip(), list(document[table])
        rows[index], change = hostile_row(name, row, trials.rng)
        with trials.trial(change):
            keep.kinds()[name].of_keys({key: value for key, value in rows[index].items() if key != "kind"})
            model = from_document(document | {table: rows}, fc.Model, lambda *_: "")
            json.dumps(to_document(model), allow_nan=False)
            inspect(model)
    trials.conclude()


def test_workbooks(trials, tmp_path):
    book, path = openpyxl.Workbook(), tmp_path / "tables.xlsx"
    for line in SAMPLES["tables.csv"].text.splitlines():
        book.active.append(line.replace('"', "").split(";"))
    book.save(whole := io.BytesIO())
    with zipfile.ZipFile(whole) as archive:
        parts = {name: archive.read(name).decode() for name in archive.namelist()}
    for number in count(40):
        if number % 4:
            chosen = trials.rng.choice([name for name in parts if name.startswith("xl/") and "theme" not in name])
            damaged, change = damaged_text(parts[chosen], trials.rng)
            with zipfile.ZipFile(path, "w") as archive:
                for name, text in (parts | {chosen: damaged}).items():
                    archive.writestr(name, text)
        else:
            content, change = damaged_bytes(whole.getvalue(), trials.rng)
            path.write_bytes(content)
        with trials.trial(change):
            fc.read(path)
    trials.conclude()


def _damage_a_header(path, rng):
    """With sound checksums, as another program could write it."""
    with h5py.File(path, "r+") as file:
        name = rng.choice(["header", f"cases/{rng.randrange(len(file['cases']))}/header", "layouts/0/header"])
        header = json.loads(file[name][()].tobytes())
        holder, key = rng.choice(list(_leaves(header)))
        holder[key] = rng.choice([*NUMBERS, *OTHERS])
        del file[name]
        file[name] = np.frombuffer(json.dumps(header).encode(), np.uint8)
    return f"{name}: {key} = {holder[key]!r:.20}"


def test_results_files(trials, tmp_path):
    path = tmp_path / "results.h5"
    for number in count(6):
        shutil.copyfile(KEPT / "results.h5", path)
        if number % 2:
            change = _damage_a_header(path, trials.rng)
        else:
            content, change = damaged_bytes(path.read_bytes(), trials.rng)
            path.write_bytes(content)
        with trials.trial(change):
            results = fc.read_results(path)
            results.warnings()
            for case in results.values():
                for table in case.tables:
                    case.table(table)
    trials.conclude()
