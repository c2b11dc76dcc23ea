"""The files that each release wrote still mean what they meant. ``releases/keep.py`` makes them."""

import json
from pathlib import Path

import pytest
from releases import keep
from releases.interface import interface, requirements

import femcore as fc

FOLDERS = sorted(path.parent for path in Path(keep.__file__).parent.glob("*/model.toml"))
pytestmark = [
    pytest.mark.parametrize("folder", FOLDERS, ids=lambda folder: folder.name),
    pytest.mark.filterwarnings("ignore::femcore.FemcoreWarning"),
]


def kept(folder, name):
    return json.loads((folder / name).read_text(encoding="utf-8"))


def changes(then, now, place=""):
    """Where ``now`` lacks or alters something of ``then``. It may have more keys."""
    if isinstance(then, dict) and isinstance(now, dict):
        return [at for key in then for at in changes(then[key], now.get(key, "gone"), f"{place}/{key}")]
    if isinstance(then, list) and isinstance(now, list) and len(then) == len(now):
        return [
            at for index, pair in enumerate(zip(then, now, strict=True)) for at in changes(*pair, f"{place}/{index}")
        ]
    same = now == (pytest.approx(then, rel=1e-9, abs=0) if isinstance(then, float) else then)
    return [] if same else [f"{place}: {then!r:.60} is now {now!r:.60}"]


@pytest.mark.parametrize("name", ["model.toml", "results.h5"])
def test_the_model_has_the_same_records(folder, name, monkeypatch):
    monkeypatch.chdir(folder)
    assert changes(kept(folder, "records.json"), keep.records(fc.read(name))) == []


def test_what_a_model_file_leaves_out_has_the_same_default(folder):
    assert changes(kept(folder, "defaults.json"), keep.all_defaults()) == []


def test_the_results_file_has_the_same_values(folder):
    results = fc.read_results(folder / "results.h5")
    assert changes(kept(folder, "values.json"), keep.values(results)) == []
    assert results["SUITE"].run(1).status == "finished"


def test_a_program_written_for_it_still_works(folder):
    then, now = kept(folder, "interface.json"), interface()
    assert changes(then, now) == []
    for name in then:
        calls = [(name, then[name], now[name])]
        calls += [(name + key, then[name][key], now[name][key]) for key in then[name] if key.startswith(".")]
        for call, old, new in calls:
            asked = {place for place in requirements(new) if not place.startswith("/.")}
            assert asked <= set(requirements(old)), call


def test_the_public_names_are_those_of_the_latest_release(folder):
    """A new name is a promise too, and so goes into the files of the release that brings it."""
    if folder == FOLDERS[-1]:
        assert sorted(interface()) == sorted(kept(folder, "interface.json"))
