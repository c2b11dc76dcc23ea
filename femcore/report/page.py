"""Putting the page together."""

import datetime
from collections.abc import Iterator, Mapping, Sequence
from importlib.metadata import version
from pathlib import Path

import jinja2
import matplotlib
from matplotlib.figure import Figure

from femcore import plots
from femcore.codes.assessment import Assessment
from femcore.comparison.findings import Comparison
from femcore.errors import InputError
from femcore.files import PathLike, replacing
from femcore.plots.grades import LEVELS, SEVERITY, STATES
from femcore.report import conclusions
from femcore.report.blocks import Banner, Block, Listing, Section, Verbatim
from femcore.report.building import model_blocks
from femcore.report.cases import case_blocks
from femcore.report.cells import columns, row_notes
from femcore.report.pictures import picture
from femcore.report.scene import Scene
from femcore.report.words import Words
from femcore.results.results import Results
from femcore.results.table import Table

_RUNS = (("Results", "results"), ("Results of the regulation's cases", "procedure"))


def checked_page(path: PathLike) -> Path:
    page = Path(path)
    if page.suffix.lower() not in (".html", ".htm"):
        raise InputError(f"the report would replace or be mistaken for '{page}'; end the name in .html")
    if not page.parent.is_dir():
        raise InputError(f"cannot write {page}: there is no folder {page.parent}; make it first")
    return page


def _template(words: Words) -> jinja2.Template:
    def say(text: str) -> str:
        return text if isinstance(text, Verbatim) else words(text)

    environment = jinja2.Environment(
        loader=jinja2.PackageLoader(__package__, "assets"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"say": say, "columns": lambda listing: columns(listing, say)}
    environment.filters |= {
        "row_notes": lambda listing: row_notes(listing, say),
        "macro": lambda block: type(block).__name__.lower(),
    }
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    environment.globals |= {
        "zip": zip,
        "lang": words.lang,
        "schemes": (STATES, LEVELS),
        "colours": SEVERITY,
    }
    return environment.get_template("page.html")


def _extra_blocks(extras: Mapping[str, Table | Figure]) -> Iterator[Block]:
    for title, extra in extras.items():
        if isinstance(extra, Table):
            yield Listing(title, extra, ("Verdict", "Tolerance", "Method", "Level"), digits=6)
        elif isinstance(extra, Figure):
            yield picture(title, extra)
        else:
            raise InputError(
                f"'{title}' is a {type(extra).__name__}; give a Table or a matplotlib Figure, as ax.figure"
            )


def _findings(
    runs: Sequence[Results], assessment: Assessment | None, comparison: Comparison | None
) -> Iterator[tuple[Banner, Section]]:
    blocks = list(conclusions.warning_blocks(runs, assessment))
    yield conclusions.run_banner(runs), Section("Warnings and assumptions", blocks, "warnings")
    if assessment:
        blocks = list(conclusions.assessment_blocks(assessment))
        yield conclusions.assessment_banner(assessment), Section("Regulation checks", blocks, "checks")
    if comparison:
        blocks = list(conclusions.comparison_blocks(comparison, runs))
        yield conclusions.comparison_banner(comparison), Section("Comparison", blocks, "comparison")


def _details(runs: Sequence[Results], extras: Mapping[str, Table | Figure]) -> Iterator[Section]:
    if extras:
        yield Section("Further tables and figures", list(_extra_blocks(extras)), "extras")
    yield Section("Model", list(model_blocks(runs[0])), "model")
    for run, (heading, anchor) in zip(runs, _RUNS, strict=False):
        if run or run.unfinished:
            yield Section(heading, list(case_blocks(run, anchor)), anchor)


def write_report(
    results: Results | Assessment,
    path: PathLike,
    *,
    lang: str = "en",
    title: str = "",
    preface: str = "",
    assessment: Assessment | None = None,
    comparison: Comparison | None = None,
    extras: Mapping[str, Table | Figure] | None = None,
) -> None:
    """Write one HTML page that needs no network, in English or, with ``lang="tr"``, in Turkish.

    It has the assessment that the results hold, or another ``assessment`` with its own cases. ``extras`` are tables
    and matplotlib figures of your own, by title. The ``title`` is by default the model's, or else the file's name.
    """
    page, words = checked_page(path), Words(lang)
    run = results.results if isinstance(results, Assessment) else results
    if not isinstance(run, Results):
        raise InputError(f"cannot report on a {type(run).__name__}; give what model.run() or model.assess() returns")
    assessment = assessment or (Assessment(run) if Assessment.is_in(run) else None)
    runs = [run, *([assessment.results] if assessment and assessment.results is not run else [])]
    with plots.lang(lang), matplotlib.rc_context({"font.size": 9}):
        banners, sections = map(list, zip(*_findings(runs, assessment, comparison), strict=True))
        sections += _details(runs, extras or {})
    meshed = [
        (own, heading) for own, (heading, _) in zip(runs, _RUNS, strict=False) if "mesh-joints" in own.model_tables
    ]
    scenes = [Scene(own, words).data() | {"title": words(heading)} for own, heading in meshed]
    html = _template(words).render(
        title=title or run.model.settings.title or page.stem,
        preface=[paragraph for paragraph in preface.split("\n\n") if paragraph.strip()],
        stamp={"Units": f"{run.units.force}, {run.units.length}, s", "Date": datetime.date.today().isoformat()},
        version=version("femcore"),
        banners=banners,
        sections=sections,
        scenes=scenes,
    )
    with replacing(page) as scratch:
        scratch.write_text(html, encoding="utf-8", errors="replace")
