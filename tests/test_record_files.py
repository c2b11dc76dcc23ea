"""Ground motion files, as databases write them and as people save them."""

import json
import re

import numpy as np
import pytest

import femcore as fc

GAL = 980.665
STEPS = np.arange(403)
WAVE = np.round(0.3 * np.sin(STEPS / 3) * np.sin(np.pi * STEPS / 402) ** 2 + 0.001 * np.cos(STEPS / 5), 5)
OTHER = np.round(0.2 * np.cos(STEPS / 4.3) * np.sin(np.pi * STEPS / 402) ** 2, 5)
TIMES = STEPS * 0.01


def wrapped(values, form="%15.7E", across=5):
    return "".join("".join(form % v for v in values[i : i + across]) + "\n" for i in range(0, len(values), across))


def table(*columns, between=",", form="%.5f"):
    return "".join(between.join(form % value for value in row) + "\n" for row in zip(*columns, strict=True))


def peer(counts="NPTS=    403, DT=   .0100 SEC,", title="Quake, 1/16/1995, Town, 90", values=WAVE, **form):
    return f"PEER NGA RECORD\n{title}\nACCELERATION TIME SERIES IN UNITS OF G\n{counts}\n{wrapped(values, **form)}"


def esm(kind="ACCELERATION", units="cm/s^2"):
    fields = "EVENT_ID: 7\nNETWORK: TK\nSTATION_CODE: 0101\nVS30_M/S: 523\nSAMPLING_INTERVAL_S: 0.01\nNDATA: 403\n"
    return f"{fields}STREAM: HNE\nUNITS: {units}\nPGA_CM/S^2: 1\nDATA_TYPE: {kind}\nUSER5: \n{table(WAVE * GAL)}"


LEGACY = (
    "STRONG GROUND MOTION RECORDS OF TURKIYE\nPLACE\t:\tDÜZCE İSTASYONU\nEARTHQUAKE DATE\t:\t17/08/1999 00:01:39\n"
    "STATION ID\t:\t8101\nNUMBER OF DATA\t:\t403\nSAMPLING INTERVAL (sec)\t:\t0.01\n"
    "RAW PGA VALUES (gal)\t:\t(N-S) 294 (E-W) 196 (U-D) 98\nCopyright\n   N-S   E-W   U-D\n"
) + table(WAVE * GAL, OTHER * GAL, OTHER * GAL / 2, between="  ")
CSV = "time,acc (g)\n" + table(TIMES, WAVE)
BARE = {"unit": "g", "dt": 0.01}


@pytest.fixture
def read(tmp_path):
    def call(text, name="record.txt", encoding="utf-8", **options):
        (tmp_path / name).write_bytes(text.encode(encoding))
        return fc.read_motions(tmp_path / name, **options)

    return call


SPELLINGS = {
    "peer": (peer(), {}),
    "peer, counts first": (peer("  403   0.0100   NPTS, DT"), {}),
    "peer, lower case": (peer("NPTS=403, dt= .01000"), {}),
    "peer, padded": (peer(values=np.r_[WAVE, 0, 0]), {}),
    "peer, decimal commas": (peer().replace(".", ","), {}),
    "peer, header last": (wrapped(WAVE) + "\n".join(peer("403 0.01 NPTS, DT").split("\n")[3::-1]), {}),
    "peer, no last line end": (peer().rstrip(), {}),
    "peer, peaks in other units": (peer().replace("OF G", "OF G, PGA= .3 G, PGV= 39.6 CM/SEC"), {}),
    "D exponents": (peer().replace("E-0", "D-0"), {}),
    "exponents without a letter": (peer().replace("E-0", "-00"), {}),
    "run together at signs": (peer(form="%11.4E"), {}),
    "run together throughout": (peer(form="%.4E"), {}),
    "run together, fixed point": (peer(form="%.5f"), {}),
    "run together, decimal commas": (peer(form="%8.5f").replace(".", ","), {}),
    "esm": (esm(), {}),
    "esm, decimal commas": (esm().replace(".", ","), {}),
    "csv": (CSV, {}),
    "titles": ("Kocaeli, 17.08.1999\n17.08.1999\n\nPGA (cm/s2) 294\n" + CSV + "\n*** End ***\n", {}),
    "semicolons": (CSV.replace(",", ";").replace(".", ","), {}),
    "tabs": (CSV.replace(",", "\t").replace(".", ","), {}),
    "spaces and decimal commas": (CSV.replace(",", " ").replace(".", ","), {}),
    "quoted decimal commas": (
        "t,a [g]\n" + table(TIMES, WAVE, between=";", form='"%.5f"').replace(".", ",").replace(";", ","),
        {},
    ),
    "row of units": ("Time,Acceleration\ns,m/s²\n" + table(TIMES, WAVE * 9.80665, form="%.8f"), {}),
    "unit as a suffix": ("time_s,acceleration_cm_s2\n" + table(TIMES, WAVE * GAL), {}),
    "milliseconds": ("Time [ms] Accel [mg]\n" + table(STEPS * 10, WAVE * 1000, between=" "), {}),
    "row numbers": (",t,acc (g)\n" + table(STEPS, TIMES, WAVE), {}),
    "row numbers and no times": (table(STEPS + 1, WAVE), BARE),
    "beside a velocity": ("Time (s),Acc (g),Vel (cm/s),Disp (cm)\n" + table(TIMES, WAVE, OTHER, OTHER), {}),
    "late start": (table(TIMES + 5, WAVE), {"unit": "g"}),
    "comments": ("# dt = 0.01 s\n# units: in/s2\n" + table(WAVE * GAL / 2.54, form="%.7f"), {}),
    "rate": ("Sampling rate: 100 Hz\nacc (g)\n" + table(WAVE), {}),
    "one column": (table(WAVE), BARE),
    "one column of decimal commas": (table(WAVE).replace(".", ","), BARE),
    "one row": (wrapped(WAVE, "%.5f,", 500), BARE),
    "wrapped": (wrapped(WAVE, "%10.5f", 8), BARE),
    "wrapped pairs": (wrapped(np.c_[TIMES, WAVE].ravel(), "%10.5f", 6), {"unit": "g"}),
    "bare count and step": ("403 0.01\n" + wrapped(WAVE), {"unit": "g"}),
    "bare count": ("403\n" + table(WAVE), BARE),
}


@pytest.mark.parametrize(("text", "options"), SPELLINGS.values(), ids=SPELLINGS)
def test_spellings(read, text, options):
    (motion,) = read(text, **options)
    assert motion.dt == 0.01
    assert motion.acceleration == pytest.approx(WAVE, abs=1e-8)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1254"])
def test_components_in_any_encoding(read, encoding):
    turkish = "Zaman (sn);İvme K-G (cm/sn²);İvme D-B (m/s2);Düşey (g)\n"
    turkish += table(TIMES, WAVE * GAL, OTHER * GAL / 100, OTHER / 2, between=";", form="%.7f").replace(".", ",")
    for text, names in ((LEGACY, "N-S E-W U-D"), (turkish, "K-G D-B Düşey")):
        motions = read(text.replace("\n", "\r\n"), encoding=encoding)
        assert [motion.component for motion in motions] == names.split()
        assert [motion.vertical for motion in motions] == [False, False, True]
        assert np.allclose([motion.acceleration for motion in motions], [WAVE, OTHER, OTHER / 2], atol=1e-7)


def test_columns_without_headings(read):
    assert [motion.pga for motion in read(table(WAVE, OTHER), **BARE)] == [abs(WAVE).max(), abs(OTHER).max()]
    noise = table(*np.random.default_rng(0).normal(0, 0.1, (2, 40)))
    with pytest.raises(fc.InputError, match="give the layout"):
        read(noise, **BARE)
    assert [motion.points for motion in read(noise, layout="rows", **BARE)] == [80]
    assert [motion.points for motion in read(noise, layout="columns", **BARE)] == [40, 40]


def test_rounded_and_uneven_times(read):
    assert read(table(np.round(STEPS / 128, 3), WAVE), unit="g")[0].dt == 1 / 128
    with pytest.warns(fc.FemcoreWarning, match="interpolated"):
        (motion,) = read("t,a (g)\n0,0\n0.1,0.1\n0.5,-0.3\n0.6,0\n", dt=0.1)
    assert motion.acceleration == pytest.approx([0, 0.1, 0, -0.1, -0.2, -0.3, 0])


REFUSALS = [
    ("", {}, "no row holds only numbers"),
    (table(TIMES, WAVE), {}, "give the unit"),
    ("Peak acceleration (g): 0.3\n" + table(TIMES, WAVE), {}, "give the unit"),
    (CSV.replace("(g)", "(g/10)"), {}, "give the unit"),
    (peer().replace("OF G", "OF G/10"), {}, "give the unit"),
    (table(WAVE), {"unit": "g"}, "give dt"),
    (table(WAVE), {"unit": "cm/s", "dt": 0.01}, "not a unit of acceleration"),
    (table(WAVE), {"unit": "g", "dt": -1}, "above zero"),
    (peer(), {"unit": "m/s2"}, "is in 'G', not 'm/s2'"),
    (peer(), {"dt": 0.02}, "resample"),
    (peer("NPTS= 403, DT= .0000 SEC"), {}, "above zero"),
    (peer("NPTS= 300, DT= .01 SEC"), {}, "announces 300 points and there are 403"),
    (peer() + peer(), {}, "line 86: 'PEER' is not a number"),
    (peer().replace("ACCELERATION", "VELOCITY").replace("OF G", "OF CM/S"), {}, "holds a velocity"),
    (peer().replace("ACCELERATION", "DISPLACEMENT").replace("OF G", "OF CM"), {"unit": "g"}, "holds a displacement"),
    (esm("VELOCITY", "cm/s"), {}, "holds a velocity"),
    (esm("ACCELERATION RESPONSE SPECTRUM"), {}, "holds a spectrum"),
    (CSV.replace("acc (g)", "Hız (cm/s)"), {"unit": "g"}, "holds a velocity"),
    (CSV.replace("time", "Period (s)"), {}, "holds a spectrum"),
    (CSV.replace(".", ","), {}, "semicolons"),
    (re.sub(r"\n2\.00000,.*", "", CSV), {}, "line 202: the step is 0.02"),
    (CSV.replace("\n2.00000,", "\n1.99000,"), {}, "line 202: the time 1.99 follows 1.99"),
    (re.sub(r"(\n2\.00000,).*", r"\1", CSV), {}, "line 202 has 1 numbers"),
    (re.sub(r"(\n0\.00000,).*", r"\1NaN", CSV), {}, "line 2: 'NaN'"),
    (CSV.replace("\n0.00000,", "\nabout 0,"), {}, "line 2: 'about'"),
    (table(WAVE) + "#N/A\n", BARE, "line 404"),
    (table(WAVE) + "1e999\n", BARE, "line 404"),
    (table(TIMES, WAVE, TIMES, OTHER), {"unit": "g"}, "column 3 only rises"),
]


@pytest.mark.parametrize(("text", "options", "message"), REFUSALS, ids=[message for *_, message in REFUSALS])
def test_refusals(read, text, options, message):
    with pytest.raises(fc.InputError, match=rf"record\.txt: .*{re.escape(message)}"):
        read(text, **options)


@pytest.mark.parametrize("text", [peer(), esm(), LEGACY], ids=["peer", "esm", "legacy"])
def test_a_file_cut_anywhere_is_refused(read, text):
    whole = len(text.rstrip())
    for end in (*range(whole - 50, whole), *np.random.default_rng(1).integers(0, whole, 60)):
        with pytest.raises(fc.InputError):
            read(text[:end])


def test_doubtful_files_warn(read):
    with pytest.raises(fc.InputError, match="cut short"):
        read(CSV[:-3])
    with pytest.warns(fc.FemcoreWarning, match="check that it is whole"):
        read(table(WAVE[:200]), **BARE)
    with pytest.warns(fc.FemcoreWarning, match="check the units"):
        read(table(WAVE * GAL), **BARE)


def test_pairs_of_a_folder(tmp_path):
    files = {
        "a.AT2": peer(title="Quake, 1/16/1995, Town, 0"),
        "z.AT2": peer(),
        "up.AT2": peer(title="Quake, 1/16/1995, Town, UP"),
        "a.VT2": peer(),
        "legacy.txt": LEGACY,
        "site_EW.csv": CSV,
        "site_NS.csv": CSV,
        "site_UD.csv": CSV,
    }
    for name, text in files.items():
        (tmp_path / name).write_text(text, encoding="utf-8")
    expected = [["a", "z"], ["legacy N-S", "legacy E-W"], ["site_EW", "site_NS"]]
    assert [[motion.name for motion in pair] for pair in fc.read_pairs(tmp_path)] == expected
    (tmp_path / "z.AT2").write_text(peer(title="Quake, 1/16/1995, Town, 180"))
    with pytest.warns(fc.FemcoreWarning, match="'a', 'z'"):
        assert len(fc.read_pairs(tmp_path)) == 2
    (tmp_path / "z.AT2").write_text(peer()[:900])
    with pytest.raises(fc.InputError, match=r"z\.AT2"):
        fc.read_pairs(tmp_path)


def test_command(femcore, tmp_path):
    (tmp_path / "three.txt").write_text(LEGACY, encoding="cp1254")
    (tmp_path / "bare.txt").write_text(table(WAVE))
    status, out, _ = femcore("record", "three.txt", "--json")
    assert status == 0
    found = [(each["dt"], each["points"], each["pga_g"]) for each in json.loads(out)]
    assert np.allclose(found, [(0.01, 403, abs(values).max()) for values in (WAVE, OTHER, OTHER / 2)])
    assert "three U-D" in femcore("record", "three.txt")[1]
    assert femcore("record", "bare.txt", "--unit", "g", "--dt", "0.01")[0] == 0
    for name, cure in (("bare.txt", "--dt"), ("missing.txt", "check the path")):
        status, out, err = femcore("record", name, "--json")
        assert (status, out, cure in err) == (2, "", True)


def test_far_field_set(shared):
    """Against the table in the corpus's README."""
    row = r"\| (\d+) \| (.*) \| ([\d.]+) \| (\d+) / (\d+) \| ([\d.]+) / ([\d.]+) \|"
    listed = {rsn: rest for rsn, *rest in re.findall(row, (shared / "corpus/README.md").read_text(encoding="utf-8"))}
    pairs = fc.read_pairs(shared / "corpus/records/peer_far_field")
    assert len(pairs) == len(listed) == 21
    for x, y in pairs:
        title, *numbers = listed.pop(re.match(r"RSN(\d+)", x.name)[1])
        assert f"{y.event}, {y.station}" == title
        assert x.dt == y.dt == float(numbers[0])
        assert [x.points, y.points, x.pga, y.pga] == pytest.approx(list(map(float, numbers[1:])), abs=5.01e-4)


# The lines of header, the step and the size of g in each kind of file, as their own headers and the README give them.
CORPUS = {
    "afad_2023/*": (69, 0.01, GAL),
    "afad_legacy/*": (18, 0.01, GAL),
    "esm/*": (64, 0.005, GAL),
    "elcentro/RSN6*": (4, 0.01, 1),
    "elcentro/elCentro.AT2": (4, 0.02, 1),
    "elcentro/*akchopra.dat": (0, 0.02, 1),
    "elcentro/*S00E*": (0, 0.02, GAL),
    "peer_far_field/*DZC-UP*": (4, 0.005, 1),
    "peer_far_field/*BOL-UP*": (4, 0.01, 1),
    "peer_old_headers/A-BEN*": (4, 0.005, 1),
    "peer_old_headers/A[NR]L*": (4, 0.02, 1),
    "peer_old_headers/IELC*": (4, 0.01, 1),
    "peer_old_headers/ILA*": (4, 0.004, 1),
    "peer_old_headers/Oak*": (7, 0.005, 1),
}


@pytest.mark.parametrize("pattern", CORPUS)
def test_every_sample_of_the_corpus(shared, pattern):
    skipped, dt, gravity = CORPUS[pattern]
    paths = sorted((shared / "corpus/records").glob(pattern))
    assert paths
    for path in paths:
        motions = fc.read_motions(path, **({} if skipped else {"dt": dt, "unit": "g" if gravity == 1 else "cm/s2"}))
        expected = np.array(path.read_bytes().split(b"\n", skipped)[-1].split(), float) / gravity
        assert {motion.dt for motion in motions} == {dt}
        np.testing.assert_allclose(np.transpose([motion.acceleration for motion in motions]).ravel(), expected, 1e-12)


def test_two_column_files_of_the_corpus(shared):
    (motion,) = fc.read_motions(shared / "corpus/records/elcentro/elcentro_chopra.csv")
    assert (motion.dt, motion.points, motion.pga, motion.acceleration[102]) == (0.02, 1560, 0.31882, -0.31882)
    path = shared / "corpus/sap2000/dask_towers/KYH1_sap.txt"
    (motion,) = fc.read_motions(path, unit="g")
    np.testing.assert_allclose(np.c_[motion.times, motion.acceleration], np.loadtxt(path))
