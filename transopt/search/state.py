"""What the steps share: the space still open, and the best design within it."""

import math
from collections.abc import Callable, Mapping, Sequence
from functools import cache
from itertools import product
from typing import Any

from transopt.analysis.gears.pair import RatedPair
from transopt.frozen import frozen
from transopt.model.choice import Choice, PairChoice
from transopt.model.problem import Problem
from transopt.results.step_records import StepCode
from transopt.search.candidates.table_cache import TableCache
from transopt.search.diagnosis import Diagnosis
from transopt.search.judge import Judge, Verdict, pair_figures
from transopt.search.lookahead import Distances, Lookahead, Space
from transopt.search.optuna.rounds import Direction, Outcome, Params, Topic, Value
from transopt.search.optuna.step_study import StepStudy
from transopt.search.rated_together import AtItsDistance, rated_together

MASS_ALLOWANCE = "mass allowance"
WEIGHTED_MASS = "weighted mass, kg"


def parameter(pair: PairChoice, variable: str) -> Any:
    """A variable's value as a study holds it."""
    if variable == "teeth":
        return "{:g}/{:g}".format(*pair.toothing.teeth)
    return getattr(pair if variable in ("face_width", "quality") else pair.toothing, variable)


def _pinned(params: Params) -> dict[str, tuple[Any, ...]]:
    return {name: (tuple(map(int, value.split("/"))) if name == "teeth" else value,) for name, value in params.items()}


class Draft:
    """A whole design, and the means to judge changes to it."""

    def __init__(self, problem: Problem, choice: Choice, judge: Judge) -> None:
        self.problem, self.choice, self.judge = problem, choice, judge
        self.greatest_cost: float | None = None

    def outcome(self, verdict: Verdict, value: float, figures: Mapping[str, Any]) -> Outcome:
        constraints = dict(verdict.constraints)
        if self.greatest_cost is not None:
            constraints[MASS_ALLOWANCE] = round(verdict.cost / self.greatest_cost - 1, 12)
        whole = {"mass": round(verdict.mass, 5), "center_distance": verdict.choice.center_distances[0]}
        return Outcome((value,), constraints, {**whole, **figures})


class Search(Draft):
    """`choice` is always the best feasible completion of `space`. Where there is none, it is a near miss."""

    def __init__(self, problem: Problem, tables: TableCache | None = None) -> None:
        self.lookahead = Lookahead(problem, tables)
        self.diagnosis = Diagnosis(self.lookahead)
        self.space = Space.of(problem)
        super().__init__(
            problem, self._complete(self.space, max(self.space.center_distances)), Judge(problem, self.lookahead)
        )

    @property
    def is_feasible(self) -> bool:
        """The look-ahead holds each pair and the housing. A plan's pinned meshes may still fail together."""
        return self.lookahead.best(self.space) is not None and self.judge(self.choice).is_feasible

    def reasons(self) -> list[str]:
        """Why there is no feasible design."""
        if self.lookahead.best(self.space) is None:
            return self.diagnosis.reasons(self.space)
        return [str(check) for check in self.judge(self.choice).broken]

    def _complete(self, space: Space, around: Distances) -> Choice:
        completion = self.lookahead.best(space)
        return completion.choice if completion else self.diagnosis.near_miss(space, around)

    def _of_a_trial(self, space: Space) -> Choice:
        completion = self.lookahead.best(space)
        return completion.choice if completion else self.diagnosis.beside(space, self.choice)

    def verdict(self, space: Space) -> Verdict:
        return self.judge(self._of_a_trial(space))

    def narrow(self, space: Space) -> None:
        self.space, self.choice = space, self._complete(space, self.choice.center_distances)

    def decide_for_speed(
        self,
        study: StepStudy,
        index: int,
        space: Mapping[str, Sequence[Value]],
        measure: Callable[[RatedPair], float] | None = None,
        hold: Mapping[str, tuple[float, ...]] | None = None,
    ) -> None:
        """One round. Trials are scored by `measure` of the speed's pair, or else by the completion's weighted mass."""

        mesh = self.problem.meshes[index]

        @cache
        def choice_at(point: tuple[Value, ...]) -> Choice:
            pinned = _pinned(dict(zip(space, point, strict=True)))
            return self._of_a_trial(self.space.narrowed(index, **pinned, **(hold or {})))

        @cache
        def of_the_round() -> dict[AtItsDistance, RatedPair]:
            if self.problem.shares_gears(index) or math.prod(map(len, space.values())) > study.settings.trials:
                return {}
            if "face_width" in space:
                self.lookahead.seek_every_width(self.space, index)
            choices = map(choice_at, product(*space.values()))
            return rated_together(mesh, ((each.pairs[index], each.center(mesh)) for each in choices))

        def judge(params: Params) -> Outcome:
            rated, choice = of_the_round(), choice_at(tuple(params[variable] for variable in space))
            verdict = self.judge(choice, rated.get((choice.pairs[index], choice.center(mesh))))
            pair = verdict.pairs[index]
            return self.outcome(verdict, measure(pair) if measure else verdict.score, pair_figures(pair))

        start = {variable: parameter(self.choice.pairs[index], variable) for variable in space}
        chosen = study.decide(mesh.label, space, judge, start)
        self.narrow(self.space.narrowed(index, **_pinned(chosen or start)))

    def decide_for_each_speed(self, study: StepStudy, variable: str) -> None:
        for index in range(len(self.problem.meshes)):
            self.decide_for_speed(study, index, {variable: getattr(self.space.grids[index], variable)})

    def decide_by_rule(self, study: StepStudy, variable: str, measure: Callable[[RatedPair], float]) -> None:
        """The pressure angle is held at the best design's, so that a rule never buys its aim with other cutters."""
        for index in range(len(self.problem.meshes)):
            hold = {"pressure_angle": (parameter(self.choice.pairs[index], "pressure_angle"),)}
            self.decide_for_speed(study, index, {variable: getattr(self.space.grids[index], variable)}, measure, hold)


@frozen
class Step:
    code: StepCode
    title: str
    rule: str
    objective: str
    run: Callable[[Search, StepStudy], None]
    direction: Direction = "minimize"

    def topic(self, number: int) -> Topic:
        return Topic(
            f"step {number} {self.title}", self.title, self.rule, {self.objective: self.direction}, self.code, number
        )
