"""Running a suite."""

from collections import deque
from collections.abc import Callable
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait
from contextlib import AbstractContextManager, ExitStack, closing, suppress
from functools import cached_property, partial
from importlib.metadata import version
from pathlib import Path
from typing import Any, NamedTuple

from femcore.assembly.structure import refuse_unsupported
from femcore.errors import located
from femcore.jit import thread_count
from femcore.model.histories import History
from femcore.model.laws import UserLaw
from femcore.model.model import Model
from femcore.model.record import Record
from femcore.model.suites import Suite
from femcore.model.time_functions import TimeFunction
from femcore.results.case import FINISHED
from femcore.results.suite import SuiteResult
from femcore.solvers.history.excitation import Timeline
from femcore.solvers.progress import Progress
from femcore.solvers.run import Run, check, plan, solve
from femcore.solvers.suites.executors import Here, Processes, cluster, describe
from femcore.solvers.suites.jobs import Job, packed, run_history
from femcore.solvers.suites.plan import COLLAPSED, Chain, Member, Plan
from femcore.solvers.suites.statistics import Statistics
from femcore.solvers.suites.store import Store


def _shared_model(model: Model, suite: Suite) -> Model:
    """Without the cases, recordings and functions that the suite's prerequisites do not need."""
    cases = {case.name: case for case in plan(model, suite.prerequisites(model))}
    functions = {load.function for case in cases.values() if isinstance(case, History) for load in case.loads}
    needed = {"cases": cases, "histories": functions, "recordings": ()}
    shared = model.copy()
    shared.remove(
        *(entry for table, names in needed.items() for name, entry in model.records(table).items() if name not in names)
    )
    return shared


class _Pending(NamedTuple):
    chain: Chain
    member: Member
    own: list[Record]
    path: Path | None


class _Campaign:
    """Keeps every chain of runs going. The executor is started by the first run that is not in the store."""

    def __init__(self, suite: Suite, run: Run, stack: ExitStack) -> None:
        self._run, self._stack, self._plan = run, stack, Plan(run.model, suite)
        self._shared, self.statistics = _shared_model(run.model, suite), Statistics(self._plan, run.model.units)
        self._store = Store(run.journal.runs, self._shared) if run.journal else None
        self._ready: deque[tuple[Chain, Any]] = deque((chain, None) for chain in self._plan.chains())
        # A user's own function may be known only in this process, and the store cannot tell that it has changed.
        self._own_code = bool(run.model.all(UserLaw))
        self._workers = min(run.workers or (1 if self._own_code else thread_count()), len(self._ready))
        self._in_process = self._workers == 1 and not run.scheduler
        self._pending: dict[Future[Any], _Pending] = {}

    @cached_property
    def _executor(self) -> Executor:
        address = self._run.scheduler
        place: AbstractContextManager[Executor]
        place = cluster(address) if address else Here() if self._in_process else Processes(self._workers)
        return self._stack.enter_context(place)

    @cached_property
    def _packed(self) -> bytes:
        return packed(self._shared)

    def _call(self, case: History, functions: list[Record]) -> Callable[[], Any]:
        if self._in_process:
            return partial(run_history, self._run, case)
        return Job(self._packed, case, tuple(functions), version("femcore"))

    def _start(self, chain: Chain, member: Member) -> None:
        case, everyone = self._plan.case(member), self._run.model.named(TimeFunction)
        names = dict.fromkeys(load.function for load in case.loads)
        functions: list[Record] = [everyone[name] for name in names if name not in self._shared.named(TimeFunction)]
        path = self._store.path([case, *functions]) if self._store else None
        result = Store.read(path) if path and not self._own_code else None
        if result and result.status in (FINISHED, COLLAPSED):
            self.statistics.add(member, result, path)
            self._ready.appendleft((chain, self.statistics.outcomes[member].status))
        else:
            future = self._executor.submit(self._call(case, functions))
            self._pending[future] = _Pending(chain, member, [case, *functions], path)

    def _collect(self, future: Future[Any]) -> None:
        chain, member, own, path = self._pending.pop(future)
        try:
            result = future.result()
        except Exception as error:
            self.statistics.fail(member, describe(error))
        else:
            self.statistics.add(member, result, path)
            if self._store and path:
                self._store.write(path, own, result)
        self._ready.appendleft((chain, self.statistics.outcomes[member].status))

    def go(self, progress: Progress) -> None:
        while self._ready or self._pending:
            if self._ready:
                chain, status = self._ready.popleft()
                with suppress(StopIteration):
                    self._start(chain, chain.send(status))
            # A short wait lets Ctrl-C through on Windows.
            for future in wait(self._pending, 0 if self._ready else 0.5, FIRST_COMPLETED).done:
                self._collect(future)
            progress.update(min(len(self.statistics.outcomes) / len(self._plan.members), 0.99))


@check.register
def _check(suite: Suite, run: Run) -> None:
    members = Plan(run.model, suite)
    with located(suite.label):
        for member in members.members[:: len(suite.angles) * len(suite.levels)]:
            Timeline(run.model, members.case(member))
        check(members.case(members.members[0]), run)


@solve.register
def _suite(suite: Suite, run: Run) -> SuiteResult:
    refuse_unsupported(run.model, lambda entry: suite.case in entry.cases)
    with ExitStack() as stack:
        campaign = _Campaign(suite, run, stack)
        campaign.go(stack.enter_context(closing(Progress(suite.name, run.shows_progress))))
    return campaign.statistics.result()
