"""Accounting for whatever the importer did not read, so that nothing is dropped in silence."""

import re

from femcore.errors import listing
from femcore.formats.sap2000.context import Import
from femcore.formats.tables import Rows
from femcore.model.loads import FrameTemperature, ShellTemperature
from femcore.model.unsupported import UnsupportedCase
from femcore.spelling import folded

_NO_EFFECT = re.compile(
    "|".join(
        (
            # Design, display and bookkeeping
            r"preferences|overwrites -|options - |named set|project information|database|tables auto|grid lines",
            r"program control|analysis options|rebar sizes|auto combination|auto wave|.*design|.*bridge|general grid",
            r"joint merge|joint pattern def|frame end skew|generalized displ|section cuts",
            r"response spectrum (- )?named|saved views|dimension lines|function - plot|multi-step moving",
            r".*(punching|lateral bracing|for creep|material temperatures)",
            r"(steel|concrete|alum\w*|cold formed) details",
            # Definitions, which act only through an assignment or a case that is itself read or refused
            r"material properties|material list|frame section properties|section designer|area section prop",
            r"link property def|cable section def|tendon section def|solid property def|foundation prop|hinges def",
            r"function - |lane |.*vehicle|constraint definitions|.*frequency dependent|frame auto select",
            r".*(modifier|release) definitions|foundation assemblies|hinges gen|floor vibration|pushover param",
            # What the reader of hinges has looked at
            r"frame hinge assigns",
            # Results
            r"joint displ|joint react|joint veloc|joint accel|base react|element |modal (per|part|load)",
            r"objects and elements|assembled joint|groups 3|response spectrum modal|analysis messages|total energy",
            r"auto (seismic|wind) loads to ",
        )
    )
)
_BOOKKEEPING = ("guid", "notes", "color", "autobridge", "bridgeobj")


def _only_a_load(job: Import, table: Rows) -> bool:
    """Whether a table is about tendons, all of which are modelled as loads and so add no stiffness."""
    if "tendon" not in folded(table.name) or "loadpat" in table.spellings:
        return False
    sections = [row for rows in job.tables.starting("TENDON SECTION DEFINITIONS") for row in rows]
    loads = {row.get("TendonSect") for row in sections if row.word("ModelOpt", "") == "loads"}
    used = {row.get("TendonSect") for rows in job.tables.starting("TENDON SECTION ASSIGNMENTS") for row in rows}
    return bool(used) and used <= loads


def _stop_what_it_affects(job: Import, table: Rows, feature: str) -> None:
    keys = table.spellings
    if "reference temperatures" in folded(table.name):
        heated = [load.pattern for load in (*job.model.all(FrameTemperature), *job.model.all(ShellTemperature))]
        if heated:
            job.block(table[0], feature, patterns=dict.fromkeys(heated))
    elif all(row.get("LoadPat") for row in table):
        job.block(table[0], feature, patterns=dict.fromkeys(row.text("LoadPat") for row in table))
    elif "case" in keys:
        names = dict.fromkeys(row.get("Case") for row in table)
        runnable = [name for name in names if name and not isinstance(job.model.cases.get(name), UnsupportedCase)]
        if runnable:
            job.block(table[0], feature, cases=runnable)
    else:
        job.block(table[0], feature, mass=" mass " in folded(table.name))


def account_for_the_rest(job: Import) -> None:
    """A table that was not read stops the cases that it could change. A field that was not read is noted."""
    for table in job.tables.untaken():
        if "outputcase" in table.spellings or _only_a_load(job, table):
            continue
        if not _NO_EFFECT.match(folded(table.name)) or folded(table.name).startswith("case - "):
            _stop_what_it_affects(job, table, f"the table {table.name}")
    for row in job.tables["ANALYSIS OPTIONS"].ignore(" ".join(job.tables["ANALYSIS OPTIONS"].spellings)):
        if row.word("GeomMod", "no") not in ("no", "none"):
            job.note(
                f"{row.place}: the geometry was modified for analysis; femcore takes the joints as they are listed"
            )
    for table in job.tables.taken():
        for row in table:
            if "" in row.fields and "notes" not in row.fields:
                raise row.error(
                    f"cannot read '{row.fields['']}'; each field is Key=Value, with quotes if it has spaces"
                )
        fields = [field for field in table.unread_fields() if folded(field) not in _BOOKKEEPING]
        keys = (table.spellings.keys() - table.read).difference(_BOOKKEEPING)
        if first := next((row for row in table if any(map(row.fields.get, keys))), None):
            job.note(f"{first.place}: in {table.name}, the fields {listing(fields, 12)} were not read")
