"""Which case, step or table of some results is drawn."""

from typing import TypeAlias

from femcore.codes.assessment import Assessment
from femcore.errors import InputError, unknown
from femcore.plots.words import say
from femcore.results.case import CaseResult
from femcore.results.quantity import ENVELOPE, PEAK, Quantity
from femcore.results.results import Results
from femcore.results.table import Table

Step: TypeAlias = str | int | None


def check_results(results: object) -> None:
    if not isinstance(results, Results):
        raise InputError(f"give the results of a run, and then a case's name, not {type(results).__name__}")


def chosen_case(results: Results, name: str | None, table: str) -> CaseResult:
    """The named case, or the only one that has the table."""
    check_results(results)
    if name is None:
        having = [case for case in results if table in results[case].tables]
        if len(having) != 1:
            cure = f"name one of {', '.join(having)}" if having else "run one that gives it"
            raise InputError(f"{len(having) or 'no'} cases have the table '{table}'; {cure}")
        name = having[0]
    case: CaseResult = results[name]
    return case


def is_peak(quantity: Quantity, step: int) -> bool:
    """Whether the step holds extremes, which do not occur together."""
    return str(quantity.steps[step]).split(" ")[0] in (*ENVELOPE, *PEAK, "Mean")


def step_index(case: CaseResult, quantity: Quantity, step: Step) -> int:
    """By default the first mode, the first of some extremes, and otherwise the last step."""
    names = [str(name) for name in quantity.steps]
    if not names:
        raise InputError(f"case '{case.name}' has no step to draw")
    if step is None:
        return 0 if case.kind in ("modal", "buckling") or is_peak(quantity, 0) else len(names) - 1
    if str(step) not in names:
        raise InputError(f"case '{case.name}': {unknown('step', step, names)}")
    return names.index(str(step))


def case_caption(case: CaseResult, *steps: str) -> str:
    """A case that ended early says so on every figure."""
    return ", ".join(filter(None, (case.name, *steps, say("ended early") * bool(case.early_end))))


def step_caption(case: CaseResult, quantity: Quantity, index: int) -> str:
    name = str(quantity.steps[index])
    if name.isdigit():
        name = say("mode {number}" if case.kind in ("modal", "buckling") else "step {number}", number=name)
    return case_caption(case, say(name))


def component_index(quantity: Quantity, component: str) -> int:
    names = list(quantity.layout.components)
    if component not in names:
        raise InputError(unknown("component", component, names))
    return names.index(component)


def assessed_table(assessment: Assessment, name: str, column: str, needs: str) -> Table:
    if not isinstance(assessment, Assessment):
        raise InputError(f"give what model.assess() returns, not {type(assessment).__name__}")
    if name not in assessment.headings or column not in assessment.table(name).columns:
        raise InputError(f"'{assessment.title}' has no table '{name}' with a column {column}; that needs {needs}")
    return assessment.table(name)
