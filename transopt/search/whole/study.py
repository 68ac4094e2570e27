"""The study of the whole gearbox. Each trial settles gears, shafts, bearings and synchronizers for one plan."""

from collections.abc import Sequence
from functools import partial

from transopt.analysis.evaluation import Evaluation
from transopt.analysis.mass import total_mass
from transopt.errors import NoFeasibleDesignError
from transopt.frozen import frozen
from transopt.model.choice import Choice
from transopt.search.optuna.rounds import GEARBOX, FinishedTrial, Outcome, Params, Round, Topic, Value
from transopt.search.optuna.run_studies import Studies
from transopt.search.plans.study import CENTER_DISTANCE
from transopt.search.preferences import ALL_CONCESSIONS, Concessions, short_of_all
from transopt.search.state import Search
from transopt.search.whole.findings import Tried, hints_of, outcome_of
from transopt.search.whole.improvements import Improvements
from transopt.search.whole.needs import Needs
from transopt.search.whole.repairs import Repairs
from transopt.search.whole.settling import Attempt, Settler
from transopt.search.whole.starts import RankedPlan
from transopt.search.whole.variables import Variables

_BATCH, _LONG_BATCH = 2, 4  # Each move builds on the last gain, so a batch is long only while gains are rare.
_TRIALS_WITHOUT_GAIN = 4
_SIZINGS_FOR_A_FIRST_DESIGN = 24
_TRIALS_FOR_EACH_SIZING = 4  # most trials end with their gears, and cost little


@frozen
class Whole:
    """A gearbox that holds, and the search of its gears under what its shafts ask for."""

    settler: Settler
    plan: Params
    needs: Needs
    search: Search
    choice: Choice
    value: float

    @property
    def _open_plan(self) -> Params:
        is_open = not self.settler.stated.needs_a_plan
        return {name: value for name, value in self.plan.items() if not (is_open and name == CENTER_DISTANCE)}

    def at_any_distance(self) -> Search:
        """The same search, with the center distance open where no plan settles it."""
        return self.settler.search(self._open_plan, self.needs)


def _figures(evaluation: Evaluation | None) -> dict[str, float]:
    if evaluation is None:
        return {}
    diameters = {f"diameter [{name}]": each for name, each in evaluation.gearbox.shaft_diameters.items()}
    mass = sum(float(pair.mass) for pair in evaluation.pairs)
    total = {"total_mass": round(total_mass(evaluation), 5)} if evaluation.shafts else {}
    return {"mass": round(mass, 5), **total, "length": max(slot.end for slot in evaluation.gearbox.stack), **diameters}


def judge(settler: Settler, params: Params) -> Outcome:
    hints = hints_of(params)
    settled = settler.settled(params, hints.attempt)
    return outcome_of(settled, hints, _figures(settled.evaluation))


class GearboxStudy:
    """`ranked` are plans, the best for the gears alone first."""

    def __init__(self, settler: Settler, ranked: Sequence[RankedPlan], first: Needs) -> None:
        self._settler, self._variables = settler, Variables(settler, first, ranked[0].plan)
        self._repairs = Repairs(self._variables, [self._variables.start(each.plan) for each in ranked], first)
        self._improvements = Improvements(self._variables, ranked, settler.objective)
        most = max(settler.stated.optimizer.gearbox_trials or 0, _SIZINGS_FOR_A_FIRST_DESIGN)
        # A second study, outside the ranges of validity, seldom mends what the shafts break.
        self._sizings_until_one_holds = most // 3 if settler.plans.name_suffix else most
        self._tried: list[Tried] = []

    @property
    def _best(self) -> Tried | None:
        return min((each for each in self._tried if each.holds), key=lambda each: round(each.value, 9), default=None)

    def _next_batch(self, done: Sequence[FinishedTrial]) -> list[Params]:
        """It depends only on the trials before it. None is left when the sizings are used up."""
        self._tried += map(Tried.of, done[len(self._tried) :])
        tried, best = self._tried, self._best
        counted = tried[next(place for place, each in enumerate(tried) if each.holds) + 1 :] if best else tried
        most = self._settler.objective.sizings if best else self._sizings_until_one_holds
        spent = max(sum(each.findings.sizings for each in counted), len(counted) / _TRIALS_FOR_EACH_SIZING) / most
        if spent >= 1:
            return []
        size = _LONG_BATCH if best and tried[-1].number - best.number >= _TRIALS_WITHOUT_GAIN else _BATCH
        batch: dict[tuple[Value, ...], Params] = {}
        for point in self._improvements.points(tried, best, spent) if best else self._repairs.points(tried):
            batch.setdefault(tuple(point[name] for name in self._variables.space), point)
            if len(batch) == size:
                break
        return list(batch.values())

    def run(self, studies: Studies) -> Whole:
        """Raises NoFeasibleDesignError, naming what blocks the nearest gearbox."""
        settler = self._settler
        name = f"step 0 whole gearbox{settler.plans.name_suffix}"
        study = studies.open(
            Topic(name, "whole gearbox", settler.objective.rule, {settler.objective.label: "minimize"}, "gearbox", 0)
        )
        most = _TRIALS_FOR_EACH_SIZING * (self._sizings_until_one_holds + settler.objective.sizings) + 2 * _LONG_BATCH
        task = Round(GEARBOX, self._variables.space, partial(judge, settler), {}, most, propose=self._next_batch)
        context = {"waivers": settler.plans.waivers, "concessions": list(settler.concessions)}
        study.choose(task, studies.run_heavy(study, task, "whole", context))
        if best := self._best:
            search = settler.search(best.params, best.findings.needs)
            choice = settler.choice(best.params, search, best.findings.least_diameters)
            return Whole(settler, best.params, best.findings.needs, search, choice, best.value)
        nearest = min(
            self._tried, key=lambda each: (each.findings.shortfall or float("inf"), each.findings.gear_shortfall)
        )
        if whole := self._with_concessions(nearest):
            study.note(f"no trial holds, so trial {nearest.number} was settled again, and then held")
            return whole
        raise NoFeasibleDesignError(nearest.findings.reasons)

    def _with_concessions(self, nearest: Tried) -> Whole | None:
        """The trial's gearbox under the fewest concessions that let it hold. The design warns of each."""
        own, found = self._settler, nearest.findings
        attempt = Attempt(found.needs, found.diameters, self._variables.stiffened(nearest.params))

        def under(concessions: Concessions) -> Whole | None:
            return settled_again(Settler(own.stated, own.plans, concessions), nearest.params, attempt)

        loosest = under(ALL_CONCESSIONS)
        return loosest and next(filter(None, map(under, short_of_all(own.concessions))), loosest)


def settled_again(settler: Settler, plan: Params, attempt: Attempt) -> Whole | None:
    """One plan under other concessions or waivers. None where it does not hold."""
    settled = settler.settled(plan, attempt)
    if settled.evaluation is None or settled.value is None or not settled.holds:
        return None
    return Whole(settler, plan, settled.needs, settled.search, settled.evaluation.choice, settled.value)
