"""What the pipeline asks of a search, whether the housing is given or drawn around the gears."""

from collections.abc import Sequence
from dataclasses import field
from typing import Protocol, TypeVar

from transopt.analysis.gears.pair import RatedPair
from transopt.frozen import frozen
from transopt.model.choice import Choice
from transopt.model.problem import Problem
from transopt.results.records import Design
from transopt.search.bounds.statement import Proof
from transopt.search.judge import Judge
from transopt.search.optuna.run_studies import Studies
from transopt.search.plans.study import Plans
from transopt.search.state import Draft
from transopt.search.steps import backlash

Start = TypeVar("Start")


@frozen
class Decided:
    """A value for every variable, and what the design shall say of the search."""

    choice: Choice
    surveyed: Problem  # whose candidates the report plots
    warnings: tuple[str, ...] = ()
    figures: dict[str, object] = field(default_factory=dict)  # keys of design.json
    points: list[Design] = field(default_factory=list)  # of the Pareto front
    fallback: Choice | None = None  # that is known to hold, should the last step's allowances upset the shafts
    proof: Proof | None = None  # of a lower bound, where the search has one


class Course(Protocol[Start]):
    def start(self, plans: Plans) -> Start:
        """Finds the best plan and a feasible design of it. Raises NoFeasibleDesignError, naming what blocks."""

    def restart(self, start: Start, plans: Plans) -> Start | None:
        """The same plan under the waivers of `plans`. None where it has no feasible design."""

    def pairs(self, start: Start) -> Sequence[RatedPair]: ...

    def decide(self, start: Start) -> Decided:
        """Runs the remaining studies."""

    def as_pinned(self, plans: Plans) -> Decided:
        """Runs the same studies on a design that is pinned, and may be infeasible."""


def with_backlash(problem: Problem, choice: Choice, studies: Studies) -> Choice:
    """Runs the study of backlash alone, as the second step."""
    draft = Draft(problem, choice, Judge(problem))
    backlash.decide_backlash(draft, studies.open(backlash.STEP.topic(2)))
    return draft.choice
