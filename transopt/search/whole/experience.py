"""What the moves of a study have brought so far, and so what to expect of the next ones. Losses are in percent."""

import math
from collections import defaultdict
from collections.abc import Hashable, Sequence

from transopt.search.optuna.rounds import Params
from transopt.search.whole.findings import Tried
from transopt.search.whole.stack_orders import FAVOURED
from transopt.search.whole.variables import ANOTHER_PLAN, Move, Variables, family

_GREATEST_GAIN, _GREATEST_LOSS = 1.0, 5.0  # that one trial counts for
_TO_MEND_GEARS, _TO_MEND_SHAFTS, _WITHOUT_SHAFTS = 0.3, 1.5, 1.0
_FOR_EACH_FAILURE, _FOR_EACH_IN_ITS_FAMILY = 0.3, 0.03
_FORGOTTEN_AFTER = 3.0  # a gain since the trial, after which it counts for 1/e
_IN_ANOTHER_STACK = 0.7
_NO_CHANGE, _OF_NO_CHANGE = 0.1, 1.5  # a move that changes nothing is as useless as one that loses
_FRESH_FOR, _WHILE_FRESH = 0.5, 1.0  # until the best has gained so much, a failed move would only fail again


def loss(trial: Tried, against: Tried) -> float:
    """A gearbox that does not hold would get heavier if it were mended."""
    found, excess = trial.findings, 100 * (trial.value / against.value - 1)
    if trial.holds or found.shortfall is None:
        return excess if trial.holds else _WITHOUT_SHAFTS
    return max(excess, 0.0) + (_TO_MEND_SHAFTS if found.failing_axes else _TO_MEND_GEARS)


def _remembered(trial: Tried, best: Tried, gain: float) -> float:
    """How much the trial still counts. That is 1/e once the best has gained so much on it."""
    return math.exp(-max(loss(trial, best), 0.0) / gain)


def _changes(params: Params, before: Params) -> Hashable:
    return frozenset((name, value) for name, value in params.items() if before[name] != value)


class Experience:
    """`tried` begin with the first gearbox that holds. A trial counts for less the more the best has changed since."""

    def __init__(self, variables: Variables, tried: Sequence[Tried], best: Tried) -> None:
        by_number = {each.number: each for each in tried}
        self._losses, self._weights = defaultdict[str, float](float), defaultdict[str, float](float)
        self._failures, self._in_families = defaultdict[str, float](float), defaultdict[str, float](float)
        self._of_going_back: dict[Hashable, float] = {}
        for each in tried:
            if each.findings.origin is None or (origin := by_number.get(each.findings.origin)) is None:
                continue
            weight = _remembered(origin, best, _FORGOTTEN_AFTER)
            weight *= 1.0 if variables.have_one_stack(origin.params, best.params) else _IN_ANOTHER_STACK
            move, lost = each.findings.move, loss(each, origin)
            lost = _OF_NO_CHANGE if abs(lost) < _NO_CHANGE else lost
            self._losses[move] += weight * min(max(lost, -_GREATEST_GAIN), _GREATEST_LOSS)
            self._weights[move] += weight
            is_single = move not in (FAVOURED, ANOTHER_PLAN)  # each of these is another move
            if lost < 0:
                weight = _remembered(each, best, _FORGOTTEN_AFTER)
                self._of_going_back[_changes(origin.params, each.params)] = weight * (1 + min(-lost, _GREATEST_LOSS))
            else:
                self._failures[move] += _FOR_EACH_FAILURE * weight
                self._failures[move] += _WHILE_FRESH * _remembered(origin, best, _FRESH_FOR) * is_single
                self._in_families[family(move)] += weight

    def expected_loss(self, origin: Tried, move: Move) -> float:
        learnt = self._losses[move.name] / (self._weights[move.name] + 1)
        fading = self._failures[move.name] + _FOR_EACH_IN_ITS_FAMILY * self._in_families[move.family]
        return move.doubt + learnt + fading + self._of_going_back.get(_changes(move.params, origin.params), 0.0)
