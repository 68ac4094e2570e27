"""The course for a reducer, whose shell is drawn around its gears: two studies for the stages, and one for backlash."""

from collections.abc import Sequence
from dataclasses import replace

from transopt.analysis.evaluation import Evaluation
from transopt.analysis.gears.pair import RatedPair
from transopt.errors import NoFeasibleDesignError
from transopt.frozen import frozen
from transopt.model.problem import Problem
from transopt.results import records
from transopt.search.course import Decided, with_backlash
from transopt.search.diagnosis import sizes_of
from transopt.search.final_check import final_check
from transopt.search.optuna.rounds import Params
from transopt.search.optuna.run_studies import Studies
from transopt.search.plans.study import Plans
from transopt.search.reducers.refinement import best_of_each_design, refined, tried_in
from transopt.search.tradeoffs.gearboxes import Winner
from transopt.search.tradeoffs.study import tradeoffs_around

_MOST_RANKED = 10
_SURVEYED_RATIOS = 1.04


@frozen
class Start:
    best: Evaluation
    plans: Plans
    feasible: list[Params]  # the points of different reducers, best first


def _ranked(problem: Problem, plans: Plans, feasible: list[Params]) -> tuple[records.RankedReducer, ...]:
    found = []
    for point in feasible[:_MOST_RANKED]:
        design = final_check(problem, plans.reducer(point).choice)
        stages = [
            {key: getattr(pair, key) for key in ("center_distance", "module", "face_width")}
            | {
                "teeth": [gear.teeth for gear in pair.gears],
                "profile_shifts": [gear.profile_shift for gear in pair.gears],
            }
            for pair in design.pairs
        ]
        assert design.reducer
        totals = design.reducer.model_dump(include={"volume", "mass", "efficiency", "greatest_torque", "life"})
        found.append(records.RankedReducer.model_validate({"stages": stages, **totals}))
    return tuple(found)


class DrawnShell:
    def __init__(self, problem: Problem, studies: Studies) -> None:
        self._problem, self._studies = problem, studies

    def start(self, plans: Plans) -> Start:
        trials = plans.ranked(self._studies)
        if tried := tried_in(plans, trials):
            tried = best_of_each_design([*refined(plans, tried, self._studies), *tried])
        # Where no plan's gears mesh, this raises the reason.
        best = plans.reducer(tried[0].point if tried else trials[0].user_attrs["params"])
        if feasible := [each.point for each in tried if each.holds]:
            return Start(best, plans, feasible)
        stages = "; ".join(f"{pair.mesh.label}: {sizes_of(pair)}" for pair in best.pairs)
        more = (
            f"these are of the nearest reducer that was tried ({stages}). Widen a range whose end it has reached, "
            "or raise optimizer.layout_trials if it is a near miss"
        )
        raise NoFeasibleDesignError([*(str(check) for check in best.checks if not check.met), more])

    def restart(self, start: Start, plans: Plans) -> Start | None:
        plan = start.feasible[0]
        return Start(plans.reducer(plan), plans, [plan]) if plans.task.judge(plan).feasible else None

    def pairs(self, start: Start) -> Sequence[RatedPair]:
        return start.best.pairs

    def _with_backlash(self, best: Evaluation) -> Decided:
        choice = with_backlash(best.problem, best.choice, self._studies)
        stages = zip(best.problem.meshes, choice.pairs, strict=True)
        near = tuple(mesh.within(pair.ratio / _SURVEYED_RATIOS, pair.ratio * _SURVEYED_RATIOS) for mesh, pair in stages)
        return Decided(choice, replace(best.problem, meshes=near))

    def decide(self, start: Start) -> Decided:
        self._studies.report("ranking the candidates", 0.0)
        candidates = _ranked(self._problem, start.plans, start.feasible)
        tradeoffs, points = tradeoffs_around(self._problem, Winner(start.plans, start.feasible[0]), self._studies)
        figures: dict[str, object] = {"candidates": candidates, "tradeoffs": tradeoffs}
        return replace(self._with_backlash(start.best), figures=figures, points=points)

    def as_pinned(self, plans: Plans) -> Decided:
        return self._with_backlash(plans.reducer(plans.ranked(self._studies)[0].user_attrs["params"]))
