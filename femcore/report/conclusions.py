"""What a reader must not miss: failures, warnings, a regulation's checks and a comparison."""

from collections.abc import Iterator, Sequence

from femcore.codes.assessment import Assessment
from femcore.codes.checks import Source, Verdict
from femcore.comparison.findings import Comparison
from femcore.model.unsupported import Unsupported
from femcore.report.blocks import Banner, Block, Listing, Notes
from femcore.report.cells import TONES
from femcore.report.figures import assessment_figures, comparison_figures
from femcore.results.results import PARTIAL, Results
from femcore.results.table import Table

PROSE = (
    *("Clause", "Check", "Verdict", "Source", "Note", "Meaning", "Symbol", "Role", "Method"),
    *("Irregularity", "Finding", "Basis", "State", "Status", "Zone", "Level", "Target", "IfNoneBrittle", "Confined"),
    *("WorstBeam", "WorstColumn", "WorstWall", "Building", "Outcome", "Tables", "Reached", "Quantity"),
    *("Before", "After"),
)
"""The columns of an assessment that hold our words, and never a user's names alone."""
_OUTCOMES = ("outcome", "performance", "strengthening")
"""The tables that come before the checks."""
_MOST_CELLS = 50_000
_LEVEL = "Under the {Hazard} earthquake the level is {Level}, and the target is {Target}."
_STATES = "SH is limited damage, KH controlled damage, and GÖ collapse prevention."
_SOURCES = "Source says how far a rule's wording is confirmed. Compare what is UNCONFIRMED with the regulation."


def _warnings_of(runs: Sequence[Results]) -> list[str]:
    return list(dict.fromkeys(warning for results in runs for warning in results.warnings()))


def run_banner(runs: Sequence[Results]) -> Banner:
    cases = [case for results in runs for case in results.values()]
    failed, short = sum(len(results.failures) for results in runs), sum(bool(case.early_end) for case in cases)
    partial = [note for results in runs for note in results.notes if note.endswith(PARTIAL)]
    counts = {"Cases finished": len(cases) - short, "Ended early": short, "Failed": failed}
    counts["Warnings"] = len(_warnings_of(runs))
    details = [*(f"{label}: {count}." for label, count in counts.items() if count), *partial]
    verdict, tone = ("INCOMPLETE", "bad" if failed else "unsure") if failed or short or partial else ("finished", "")
    return Banner("Analysis", verdict, tone, details, "warnings")


def warning_blocks(runs: Sequence[Results], assessment: Assessment | None) -> Iterator[Block]:
    failures = [(name, "failed", str(error)) for results in runs for name, error in results.failures.items()]
    table = Table.of_rows(("Case", "Status", "Reason"), failures)
    yield Listing("Cases that failed", table, ("Status", "Reason"))
    warnings, model = _warnings_of(runs), runs[0].model
    yield Notes("Warnings", warnings, "unsure") if warnings else Notes("Warnings", ["The analysis gave no warning."])
    yield Notes("In the model, and not supported", [entry.feature for entry in model.all(Unsupported)], "unsure")
    if assessment:
        yield Notes("Assumptions of the regulation's checks", assessment.notes)
    yield Notes("Conventions", _CONVENTIONS)


_CONVENTIONS = (
    "Axes and signs are SAP2000's: Z is up, tension is positive, and reactions are what the supports apply.",
    "A response spectrum and a suite give peaks without a sign. They, and envelopes, do not occur at one time.",
    "The results of a nonlinear case include those of the cases before it.",
    "Cases are summed up by their governing values. The command 'femcore table' gives every row.",
)


def _doubts(assessment: Assessment) -> Iterator[str]:
    for name, label in (
        ("checks", "Checks whose rule is unconfirmed"),
        ("rules", "Unconfirmed values among the rules"),
    ):
        if (table := assessment.results.model_tables.get(name)) and Source.UNCONFIRMED in list(table["Source"]):
            yield f"{label}: {list(table['Source']).count(Source.UNCONFIRMED)}."


def _open_clauses(checks: Table) -> Iterator[str]:
    for verdict, label in zip(list(Verdict)[1:], ("Clauses that fail", "Clauses not checked"), strict=True):
        if clauses := dict.fromkeys(row["Clause"] for row in checks if row["Verdict"] == verdict):
            yield f"{label}: {'; '.join(clauses)}."


def assessment_banner(assessment: Assessment) -> Banner:
    verdicts, doubts = list(assessment.checks["Verdict"]), list(_doubts(assessment))
    passed, failed, left = (verdicts.count(verdict) for verdict in Verdict)
    word = "INCOMPLETE" if assessment.verdict == Verdict.NOT_CHECKED else str(assessment.verdict)
    levels = assessment.results.model_tables.get("performance", ())
    details = [_LEVEL.format_map(row) for row in levels]
    details += [f"Of {len(verdicts)} checks {passed} pass, {failed} fail and {left} were not made."]
    details += [*_open_clauses(assessment.checks), *doubts]
    provisional = bool(doubts) or "provisional" in assessment.title
    tone = "unsure" if provisional and assessment.passes else TONES[word]
    return Banner(assessment.title, word, tone, details, "checks", provisional)


def _table_block(assessment: Assessment, name: str) -> Block:
    heading, table = assessment.headings[name], assessment.table(name)
    if len(table) * len(table.columns) <= _MOST_CELLS or name == "members":
        return Listing(heading, table, PROSE)
    return Notes(heading, [f"It has {len(table)} rows, too many for this page. 'femcore table' prints it as '{name}'."])


def assessment_blocks(assessment: Assessment) -> Iterator[Block]:
    yield from (_table_block(assessment, name) for name in assessment.headings if name in _OUTCOMES)
    yield Listing("Checks", assessment.checks, PROSE, remark=_SOURCES)
    if any("KH" in assessment.table(name).columns for name in assessment.headings):
        yield Notes("", [_STATES])
    yield from assessment_figures(assessment)
    # What a strengthened building was like before comes last, so that it is not read as the result.
    names = sorted(assessment.headings, key=lambda name: name.endswith("-before"))
    yield from (_table_block(assessment, name) for name in names if name not in _OUTCOMES)


def comparison_banner(comparison: Comparison) -> Banner:
    total = len(comparison.found)
    details = [f"{total - len(comparison.over)} of {total} quantities are within {comparison.tolerance:g} %."]
    details.append(f"Values compared: {sum(found.values for found in comparison.found)}.")
    details += [f"Failed: {len(comparison.failures)}."] * bool(comparison.failures)
    word = "agrees" if comparison.passes else "OUT OF TOLERANCE" if comparison.over else "INCOMPLETE"
    return Banner("Comparison with SAP2000 or ETABS", word, TONES.get(word, "good"), details, "comparison")


def comparison_blocks(comparison: Comparison, runs: Sequence[Results]) -> Iterator[Block]:
    yield Notes("Cases that failed", [f"case '{name}': {error}" for name, error in comparison.failures.items()], "bad")
    yield Notes("Likely causes", comparison.causes, "unsure")
    yield from comparison_figures(comparison)
    found = comparison.deviations
    verdicts = ["ok" if percent <= comparison.tolerance else "OUT OF TOLERANCE" for percent in found["Percent"]]
    columns = {name: found[name] for name in found.columns} | {"Percent": found["Percent"].round(4)}
    table = Table(columns | {"Verdict": verdicts})
    yield Listing("Deviations, worst first", table, ("Quantity", "Verdict"), digits=6)
    for case, modes in comparison.modes.items():
        yield Listing(f"Modes of {case}", modes, digits=6)
    yield Notes("Notes", [note for note in comparison.notes if note not in _warnings_of(runs)])
