"""The rounds whose trials are slow enough to share, and how another process makes their judges again.

A judge must be a pure function of the problem, the context and the point. Caches may change only its speed.
"""

import json
from collections.abc import Callable
from functools import lru_cache, partial
from threading import Lock
from typing import TypeAlias

from transopt.model.problem import Problem
from transopt.search.candidates.table_cache import TableCache
from transopt.search.executors.payload import unpack
from transopt.search.lookahead import Lookahead, Space
from transopt.search.optuna.rounds import Outcome, Params, answer
from transopt.search.plans.study import Plans
from transopt.search.preferences import conceding
from transopt.search.state import Search
from transopt.search.tradeoffs.front import Front
from transopt.search.tradeoffs.gearboxes import Winner
from transopt.search.tradeoffs.whole_front import WholeFront
from transopt.search.waivers import strictest
from transopt.search.whole import study as whole
from transopt.search.whole.needs import Needs
from transopt.search.whole.settling import Settler
from transopt.search.whole.starts import usual_needs

Judge: TypeAlias = Callable[[Params], Outcome]


def _of_the_whole(problem: Problem, plans: Plans, context: Params) -> Judge:
    return partial(whole.judge, Settler(problem, plans, tuple(context["concessions"])))


def _of_the_front(problem: Problem, plans: Plans, context: Params) -> Judge:
    assert problem.tradeoffs
    planned = conceding(plans.planned(context["front"], plans.needs), tuple(context["concessions"]))
    return Front(Search(planned, plans.tables), problem.tradeoffs).task.judge


def _of_the_whole_front(problem: Problem, plans: Plans, context: Params) -> Judge:
    assert problem.tradeoffs
    return WholeFront(problem, Winner.of(plans, context), problem.tradeoffs).task.judge


# By the name that `Studies.run_heavy` is given. The plans have the context's "waivers", and its "needs" if it has any.
JUDGES: dict[str, Callable[[Problem, Plans, Params], Judge]] = {
    "plans": lambda problem, plans, context: plans.task.judge,
    "whole": _of_the_whole,
    "front": _of_the_front,
    "whole front": _of_the_whole_front,
}


def has_heavy_rounds(problem: Problem) -> bool:
    has_a_front = problem.tradeoffs and problem.tradeoffs.objectives
    return bool(problem.reducer or problem.needs_a_plan or problem.has_sized_parts or has_a_front)


class _Workshop:
    """What a process keeps of one problem, across batches and studies."""

    def __init__(self, payload: str) -> None:
        self._problem = unpack(json.loads(payload))
        self._tables: TableCache | None = None
        self.judge_of = lru_cache(maxsize=2)(self._new_judge)

    def rate_ahead(self) -> None:
        """Without a plan, the run first rates its candidates alone. Meanwhile this process can rate its own."""
        problem = self._problem
        if self._tables is None and problem.has_sized_parts and not (problem.needs_a_plan or problem.reducer):
            plans = Plans(problem, strictest(problem))
            self._tables, planned = plans.tables, conceding(plans.planned({}, usual_needs(problem)), ())
            Lookahead(planned, plans.tables).best(Space.of(planned))

    def _new_judge(self, kind: str, context_text: str) -> Judge:
        context = json.loads(context_text)
        plans = Plans(self._problem, context["waivers"], self._tables)
        plans.needs = Needs.from_json(context["needs"]) if context.get("needs") else None
        self._tables = plans.tables
        return JUDGES[kind](self._problem, plans, context)


_workshop_of = lru_cache(maxsize=2)(_Workshop)  # two runs may share a worker
_in_use = Lock()  # a cluster's worker may have several threads, and the caches are made for one


def prepare(payload: str, _: None) -> None:
    """Loads the problem ahead of its first trial."""
    with _in_use:
        _workshop_of(payload).rate_ahead()


def judge(recipe: tuple[str, str, str], point: str) -> str:
    """Judges a point. The recipe is the payload, a name in JUDGES and the context. All but the name is JSON."""
    payload, kind, context = recipe
    with _in_use:
        return answer(_workshop_of(payload).judge_of(kind, context), point)
