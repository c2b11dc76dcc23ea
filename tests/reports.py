"""Models for the report's tests, and a reader of its tables."""

import base64
import re
from functools import cache
from html.parser import HTMLParser

import existing
from helpers import building

import femcore as fc
from femcore.codes import tbdy2018

NAMES = [
    "<img src=x onerror=alert(1)>",
    "</script><!--",
    "a\"b'&amp;",
    "$\\frac{$ {{ 7*7 }}",
    "=1+1 東京\x01",
    "column",
]


def portal():
    """A cantilever of 3 m with a hinge at its foot, which yields under 100 kN, and a case that asks for more."""
    return fc.Model("kN, m", active="XZ").add(
        fc.Material("M", 2e8, 0.3),
        fc.General("S", "M", area=0.01, i33=1e-4),
        [fc.Joint("A"), fc.Joint("B", z=3), fc.Frame("AB", "A", "B", "S"), fc.Support("A"), fc.JointMass("B", 10)],
        [fc.Pattern("H"), fc.JointLoad("H", "B", fx=10), fc.Static("H"), fc.Modal(modes=2)],
        fc.Hinge("FOOT", "M3", [(0, 300), (0.5, 300)], limits=(0.01, 0.2, 0.3)),
        fc.FrameHinges("AB", "FOOT", at=0),
        fc.Pushover("PUSH", "X", 0.12, loads="H", steps=12),
    )


def every_kind():
    return building(2, x=(0, 5)).add(
        [fc.ShellSection("SLAB", "C30", 0.15), fc.Slabs("SLAB"), fc.Pattern("G", 1), fc.Static("G"), fc.Modal(modes=6)],
        fc.TBDY2018Spectrum("DD2", SS=0.88, S1=0.24, site="ZC"),
        [fc.ResponseSpectrum("EX", {"X": "DD2"}), fc.Combination("G-EX", {"G": 1, "EX": -0.3})],
        [fc.Hinge("END", "M3", [(0, 60), (0.02, 66)], limits=(0.005, 0.01, 0.02)), fc.FrameHinges("Beams", "END")],
        [fc.Pushover("PUSH", "X", 0.06, steps=6), fc.Staged("BUILD", by_storey="G"), fc.Buckling("B", "G", modes=2)],
        [fc.Sine("PULSE", period=0.4, cycles=2, amplitude=0.3), fc.Recording("NEAR", ["PULSE"])],
        fc.ModalHistory("QUAKE", {"X": "PULSE"}, keep=["mesh-displacements", "base-reactions"]),
        [fc.ModalHistory("ONE"), fc.Suite("IDA", "ONE", scales=[1, 2])],
        fc.SteadyState("SWEEP", {"X": 1}, frequencies=[1, 2, 4], keep="base-reactions"),
    )


@cache
def pushed():
    """A small frame's assessment of performance."""
    site = tbdy2018.Site("ZD", DD2=(0.6, 0.18), DD3=(0.25, 0.07))
    return existing.frame().assess(
        fc.TBDY2018Assessment(site=site, dead="G", live="Q", occupancy="housing", method="pushover")
    )


def awkwardly_named():
    """Each of ``NAMES`` is a joint, a member, a storey, a section, a pattern and a case."""
    model = fc.Model("kN, m", title=NAMES[1]).add(fc.Joint("0"), fc.Support("0"), fc.Storey("Base", 0))
    for level, (below, name) in enumerate(zip(["0", *NAMES], NAMES, strict=False), 1):
        model.add(fc.Rectangle(name, "C30", 0.5, 0.4), fc.Joint(name, z=level), fc.Frame(name, below, name, name))
        model.add(fc.Storey(f"{name}.", level), fc.Pattern(name), fc.JointLoad(name, name, fx=1), fc.Static(name))
    return model


class Page(HTMLParser):
    """``tables`` has, for each section's id and caption, the rows under the heading."""

    def __init__(self, path):
        super().__init__()
        self.html, self.tables, self.texts = path.read_text(encoding="utf-8"), {}, []
        self._place, self._inside = "", ""
        self.feed(self.html)

    @property
    def text(self):
        return " ".join(self.texts)

    @property
    def drawings(self):
        return [base64.b64decode(data) for data in re.findall(r"data:image/svg\+xml;base64,([^\"]+)", self.html)]

    def handle_starttag(self, tag, attributes):
        self._inside = tag if tag != "b" else self._inside
        if tag in ("section", "details"):
            self._place = dict(attributes).get("id", self._place)
        elif tag == "tr":
            self._row = []
        elif tag == "td":
            if not self._row:
                self._rows.append(self._row)
            self._row.append("")

    def handle_endtag(self, tag):
        self._inside = ""

    def handle_data(self, data):
        if self._inside == "caption":
            self._rows = self.tables.setdefault((self._place, data.strip()), [])
        elif self._inside == "td":
            self._row[-1] += data
        if self._inside not in ("script", "style") and data.strip():
            self.texts.append(data.strip())
