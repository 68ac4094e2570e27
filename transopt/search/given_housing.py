"""The course for a gearbox in a given housing: a plan where one is needed, then the eight steps."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from transopt.analysis.gears.pair import RatedPair
from transopt.errors import NoFeasibleDesignError
from transopt.frozen import frozen
from transopt.model.choice import Choice
from transopt.model.problem import Problem
from transopt.search.bounds.statement import proof_of_the_search
from transopt.search.course import Decided
from transopt.search.optuna.rounds import Params
from transopt.search.optuna.run_studies import Studies
from transopt.search.plans import exact
from transopt.search.plans.planner import pinned
from transopt.search.plans.study import Plans
from transopt.search.preferences import Concessions, most_preferred
from transopt.search.state import Search
from transopt.search.steps import STEPS
from transopt.search.tradeoffs.study import tradeoffs_of
from transopt.search.whole import starts
from transopt.search.whole.needs import Needs
from transopt.search.whole.settling import Attempt, Settler
from transopt.search.whole.steps import steps_on_shafts
from transopt.search.whole.study import GearboxStudy, Whole, settled_again

_MORE_PLANS = "these are of the nearest plan that was tried; a greater optimizer.layout_trials tries more"


@frozen
class Start:
    plans: Plans
    plan: Params
    gears_alone: Search  # of the plan, without what shafts ask for
    concessions: Concessions
    bound: float | None = None  # on the weighted mass of all plans, where one is known
    whole: Whole | None = None  # where shafts or synchronizers are sized

    @property
    def search(self) -> Search:
        return self.whole.search if self.whole else self.gears_alone


class GivenHousing:
    def __init__(self, problem: Problem, studies: Studies, is_exact: bool = False) -> None:
        self._problem, self._studies, self._is_exact = problem, studies, is_exact

    def _of_the_gears(self, plans: Plans, plan: Params) -> Start:
        return Start(plans, plan, *most_preferred(plans.planned(plan), plans.tables, self._studies.report))

    def _with_shafts(self, start: Start, ranked: Sequence[starts.RankedPlan], first: Needs) -> Start:
        whole = GearboxStudy(Settler(self._problem, start.plans, start.concessions), ranked, first).run(self._studies)
        return replace(start, whole=whole, concessions=whole.settler.concessions)

    def _without_a_plan(self, plans: Plans) -> Start:
        self._studies.report("rating the candidates", 0.0)
        start = self._of_the_gears(plans, {})
        lightest = start.gears_alone.lookahead.lightest
        start = replace(start, bound=lightest.value if lightest else None)
        if not self._problem.has_sized_parts:
            return start
        first = starts.usual_needs(self._problem)
        return self._with_shafts(start, starts.by_center_distance(start.gears_alone, first), first)

    def _with_a_plan(self, plans: Plans) -> Start:
        plans.needs = first = starts.usual_needs(self._problem) if self._problem.has_sized_parts else None
        best = exact.best_of_every_plan(plans, self._studies.report) if self._is_exact else None
        ranked = [starts.RankedPlan(*best)] if best else []
        if first or not best:  # shafts may refuse the best plan, whose teeth suit few other center distances
            ranked += starts.of_the_study(plans.ranked(self._studies))
        try:
            start = self._of_the_gears(plans, ranked[0].plan)
            start = self._with_shafts(start, ranked, first) if first else start
        except NoFeasibleDesignError as error:
            if plans.task.is_walked_whole:
                raise
            raise NoFeasibleDesignError([*error.reasons, _MORE_PLANS]) from error
        return replace(start, bound=best[1] if best else None)

    def start(self, plans: Plans) -> Start:
        return self._with_a_plan(plans) if self._problem.needs_a_plan else self._without_a_plan(plans)

    def restart(self, start: Start, plans: Plans) -> Start | None:
        if whole := start.whole:
            attempt = Attempt(whole.needs, whole.choice.least_diameters, whole.choice.least_diameters)
            again = settled_again(Settler(self._problem, plans, start.concessions), whole.plan, attempt)
            return replace(start, plans=plans, whole=again) if again else None
        with suppress(NoFeasibleDesignError):
            return replace(self._of_the_gears(plans, start.plan), bound=start.bound)
        return None

    def pairs(self, start: Start) -> Sequence[RatedPair]:
        return start.search.judge(start.search.choice).pairs

    def _eight_steps(self, search: Search) -> Choice:
        for number, step in enumerate(STEPS, 1):
            step.run(search, self._studies.open(step.topic(number)))
        return search.choice

    def _pinned_at_the_lightest(self, search: Search) -> Search:
        """For `--exact`: the steps then only confirm the optimum."""
        planned, best = search.problem, search.lookahead.lightest
        if best is None:
            return search
        chosen = zip(planned.center_distances, best.choice.center_distances, strict=True)
        distances = tuple(replace(offered, distances=(a,)) for offered, a in chosen)
        meshes = tuple(map(pinned, planned.meshes, best.choice.pairs))
        return Search(replace(planned, meshes=meshes, center_distances=distances), search.lookahead.source)

    def decide(self, start: Start) -> Decided:
        planned = start.search.problem
        search = Search(planned, start.plans.tables)
        if self._is_exact:
            search = self._pinned_at_the_lightest(search)
        if start.whole:
            choice, fallback = steps_on_shafts(start.whole, search, self._studies)
        else:
            choice, fallback = self._eight_steps(search), None
        tradeoffs, points = tradeoffs_of(self._problem, start, self._studies)
        proof = proof_of_the_search(self._problem, start.plans, start.concessions, start.bound, self._is_exact)
        return Decided(choice, planned, start.concessions, {"tradeoffs": tradeoffs}, points, fallback, proof)

    def as_pinned(self, plans: Plans) -> Decided:
        planned = plans.planner.settle(plans.task.start) if self._problem.needs_a_plan else self._problem
        return Decided(self._eight_steps(Search(planned)), planned)
