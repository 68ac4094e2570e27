"""Builds whole gearboxes near a run's winner, under limits other than the config's."""

from dataclasses import replace

from transopt.analysis.evaluation import Evaluation, evaluate
from transopt.errors import NoFeasibleDesignError
from transopt.frozen import frozen
from transopt.model.problem import Problem
from transopt.search.course import with_backlash
from transopt.search.optuna.rounds import Params
from transopt.search.optuna.run_studies import Studies
from transopt.search.plans.study import Plans
from transopt.search.preferences import Concessions
from transopt.search.sizing.gearbox import sized
from transopt.search.whole.needs import Needs
from transopt.search.whole.settling import Attempt, Settler, evaluated


@frozen
class Built:
    evaluation: Evaluation
    value: float  # of the run's objective, in kg or in mm3
    planned: Problem  # with the loads and the tolerances that its gears were searched under


@frozen
class Winner:
    """The plan that a run chose, and all that its gearbox is built again from."""

    plans: Plans
    plan: Params
    concessions: Concessions = ()
    needs: Needs | None = None
    least_diameters: tuple[tuple[str, float], ...] = ()

    def context(self) -> Params:
        """As JSON data, for other processes."""
        return {
            "waivers": self.plans.waivers,
            "plan": self.plan,
            "concessions": list(self.concessions),
            "needs": self.needs and self.needs.as_json(),
            "least_diameters": self.least_diameters,
        }

    @classmethod
    def of(cls, plans: Plans, context: Params) -> "Winner":
        diameters = tuple((name, least) for name, least in context["least_diameters"])
        return cls(plans, context["plan"], tuple(context["concessions"]), plans.needs, diameters)

    def afresh(self) -> "Winner":
        """Without the sizes that its shafts asked for, so that gears and shafts may shrink."""
        return replace(self, needs=self.needs and self.needs.without_sizes(), least_diameters=())

    def built(self, problem: Problem, plan: Params | None = None, held_to: Problem | None = None) -> Built | None:
        """The best gearbox of a plan under `problem`, or a near miss. None where no gears are found.

        With `held_to`, the same gears are sized and evaluated under that problem.
        """
        plans, plan = Plans(problem, self.plans.waivers, self.plans.tables), plan or self.plan
        try:
            return (_reducer if problem.reducer else self._settled)(problem, plans, plan, held_to)
        except NoFeasibleDesignError:
            return None

    def _settled(self, problem: Problem, plans: Plans, plan: Params, held_to: Problem | None) -> Built | None:
        attempt = Attempt(self.needs or Needs.none(problem), stiffened=self.least_diameters)
        settled = Settler(problem, plans, self.concessions).settled(plan, attempt)
        if (evaluation := settled.evaluation) is None or settled.value is None:
            return None
        if held_to:
            evaluation = evaluated(held_to, settled.search, evaluation.choice)
        return Built(evaluation, settled.value, settled.search.problem)

    def finished(self, problem: Problem, built: Built) -> Evaluation | None:
        """With its allowances chosen, and held against every limit of `problem`. None where it fails."""
        choice = built.evaluation.choice
        for each in (with_backlash(built.planned, choice, Studies.unrecorded(problem.optimizer)), choice):
            if (evaluation := evaluate(sized(problem, each))).is_feasible:
                return evaluation
        return None


def _reducer(problem: Problem, plans: Plans, plan: Params, held_to: Problem | None) -> Built:
    evaluation = plans.reducer(plan)
    if held_to:
        evaluation = evaluate(sized(held_to, evaluation.choice))
    assert evaluation.totals and problem.reducer
    return Built(evaluation, getattr(evaluation.totals, problem.reducer.objective), evaluation.problem)
