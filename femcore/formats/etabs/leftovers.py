"""Accounting for whatever the importer did not read, so that nothing is dropped in silence."""

import re

from femcore.formats.etabs.context import Import
from femcore.formats.etabs.statements import Statement
from femcore.model.loads import Pattern
from femcore.spelling import folded

_NO_EFFECT = re.compile(
    "|".join(
        (
            # Drawing and bookkeeping
            r"point|line|area|program|title\d|projectinfo|end|units|preference|grid|gengrid",
            r"gridsystem|coordsystem|reference(plane|point)",
            r"dim(ension)?line|elevation|tower|(db)?tableset.*|.*plot.*|piername|spandrelname|.*gauge.*|gendispl.*",
            r"allowmultipleanalysismodels|modelhingesinlinks|automeshoptions|autorectmesh",
            # Design
            r".*preference|.*overwrites|(steel|concrete|composite.*|pier|spandrel|joist|specialseismic|wall)data|rllf",
            r"punching.*|.*strip.*|supportline.*|slabpanel.*|.*acceptance|performancecheck.*|piersection|.*vibration.*",
            r"rebardefinition|concretesection|areawallhingereinf",
            # Definitions, which act only through an assignment or a case that is itself read or refused
            r"tendon(?!load).*|sdsection|autosection|brbsection|joistsection|panelzone|soilprofile|isolatedcolumnfooting",
            r"named.*|windexposure|linkpropforcedispl|hinge",
        )
    )
)
_PROPERTIES = re.compile(r"material|.*section|shellprop|linkprop|.*spring|function|diaphragm|shelluniformloadset")
"""These matter only if they are in use."""
_TRIVIAL = ("no", "none", "0", "false")


def _patterns(job: Import, row: Statement) -> list[str]:
    named = (row.fields.get(key) for key in ("lc", "loadpat", "transferloadpat", "finalloadpat"))
    return [name for name in named if name and name in job.model.named(Pattern)]


def _stop_what_it_affects(job: Import, keyword: str, row: Statement, feature: str) -> None:
    subject = row.fields.get("1", "")
    if keyword in ("seismic", "wind", "loadpattern") and subject in job.model.named(Pattern):
        job.block(row, feature, patterns=[subject])
    elif keyword != "loadcase" and (patterns := _patterns(job, row)):
        job.block(row, feature, patterns=patterns)
    elif keyword in ("loadcase", "combo") and subject in job.model.cases:
        job.block(row, feature, cases=[subject])
    else:
        job.block(row, feature, mass=keyword.startswith("mass"))


def account_for_the_rest(job: Import) -> None:
    """A keyword or a field that was not read stops the cases that it could change; one that is off is only noted."""
    for row in job.statements["ANALYSISMODELINFO"]:
        if not row.flag("ISACTIVEANALYSISMODEL", True):
            row.ignore(".*")
        elif "group" in row.ignore("GUID").word("STRUCTUREOPTION", ""):
            job.block(row.ignore(".*"), "an analysis model that is only part of the structure")
    for keyword, rows in job.statements.by_keyword.items():
        if _NO_EFFECT.fullmatch(keyword):
            continue
        for row in rows:
            if keyword == "sectioncut":
                job.note_at(row, "section cuts are not imported; add them as SectionCut records")
            elif keyword == "tendonload":
                if patterns := _patterns(job, row):
                    job.block(row, "the loads of tendons", patterns=patterns)
            elif keyword not in job.statements.taken and not _PROPERTIES.fullmatch(keyword):
                _stop_what_it_affects(job, keyword, row, f"the {'table' if row.sheet else 'keyword'} {row.table.name}")
            elif "1" in row.read or not _PROPERTIES.fullmatch(keyword):
                for key in row.unread():
                    field = f"the field {key.upper()} of {row.table.name}"
                    if folded(row.fields[key]) in _TRIVIAL:
                        job.note_at(row, f"{field} is '{row.fields[key]}', and was not read")
                    else:
                        _stop_what_it_affects(job, keyword, row, field)
