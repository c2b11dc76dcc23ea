"""Putting the page together."""

import datetime
from collections.abc import Iterator, Mapping, Sequence
from importlib.metadata import version
from pathlib import Path
from typing import TYPE_CHECKING

import jinja2

from femcore.codes.assessment import Assessment
from femcore.comparison.findings import Comparison
from femcore.errors import InputError
from femcore.files import PathLike, replacing
from femcore.report import conclusions
from femcore.report.blocks import Banner, Block, Listing, Section, Verbatim
from femcore.report.building import model_blocks
from femcore.report.cases import case_blocks
from femcore.report.cells import columns
from femcore.report.extremes import HINGE_LEVELS, HINGE_STATES
from femcore.report.figures import Figures, picture
from femcore.report.scene import Scene
from femcore.report.words import Words
from femcore.results.results import Results
from femcore.results.table import Table

if TYPE_CHECKING:
    from matplotlib.figure import Figure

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
    environment.filters |= {"macro": lambda block: type(block).__name__.lower()}
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    environment.globals |= {"zip": zip, "lang": words.lang, "states": HINGE_STATES, "levels": HINGE_LEVELS}
    return environment.get_template("page.html")


def _extra_blocks(extras: Mapping[str, "Table | Figure"]) -> Iterator[Block]:
    for title, extra in extras.items():
        if isinstance(extra, Table):
            yield Listing(title, extra, ("Verdict", "Tolerance"), digits=6)
        elif hasattr(extra, "savefig"):
            yield picture(title, extra)
        else:
            raise InputError(
                f"'{title}' is a {type(extra).__name__}; give a Table or a matplotlib Figure, as ax.figure"
            )


def _findings(
    runs: Sequence[Results], assessment: Assessment | None, comparison: Comparison | None, figures: Figures
) -> Iterator[tuple[Banner, Section]]:
    blocks = list(conclusions.warning_blocks(runs, assessment))
    yield conclusions.run_banner(runs), Section("Warnings and assumptions", blocks, "warnings")
    if assessment:
        blocks = list(conclusions.assessment_blocks(assessment, figures))
        yield conclusions.assessment_banner(assessment), Section("Regulation checks", blocks, "checks")
    if comparison:
        blocks = list(conclusions.comparison_blocks(comparison, figures))
        yield conclusions.comparison_banner(comparison), Section("Comparison", blocks, "comparison")


def write_report(
    results: Results | Assessment,
    path: PathLike,
    *,
    lang: str = "en",
    title: str = "",
    preface: str = "",
    assessment: Assessment | None = None,
    comparison: Comparison | None = None,
    extras: Mapping[str, "Table | Figure"] | None = None,
) -> None:
    """Write one HTML page that needs no network, in English or, with ``lang="tr"``, in Turkish.

    It has the assessment that the results hold, or another ``assessment`` with its own cases. ``extras`` are tables
    and matplotlib figures of your own, by title. The ``title`` is by default the model's, or else the file's name.
    """
    page, words, figures = checked_page(path), Words(lang), Figures(lang)
    run = results.results if isinstance(results, Assessment) else results
    if not isinstance(run, Results):
        raise InputError(f"cannot report on a {type(run).__name__}; give what model.run() or model.assess() returns")
    assessment = assessment or (Assessment(run) if Assessment.is_in(run) else None)
    runs = [run, *([assessment.results] if assessment and assessment.results is not run else [])]
    banners, sections = map(list, zip(*_findings(runs, assessment, comparison, figures), strict=True))
    sections += [Section("Further tables and figures", list(_extra_blocks(extras)), "extras")] if extras else []
    sections.append(Section("Model", [*model_blocks(run)], "model"))
    scenes = []
    for own, (heading, anchor) in zip(runs, _RUNS, strict=False):
        sections += [Section(heading, list(case_blocks(own, anchor, figures)), anchor)] * bool(own or own.unfinished)
        scenes += [Scene(own, words).data() | {"title": words(heading)}] if "mesh-joints" in own.model_tables else []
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
