"""What a trial of the whole gearbox leaves for later trials. It is stored, so a resumed run has it too."""

import math
from functools import cache
from typing import Any

from pydantic import TypeAdapter

from transopt.analysis.evaluation import Evaluation
from transopt.frozen import frozen
from transopt.results.step_records import NOT_SIZED
from transopt.search.judge import constraints_of
from transopt.search.optuna.rounds import FinishedTrial, Outcome, Params, notes_of
from transopt.search.whole import stack_orders
from transopt.search.whole.asking import gaps_asked_by
from transopt.search.whole.narrowing import OF_A_PAIR, pin_name
from transopt.search.whole.needs import Needs
from transopt.search.whole.settling import Attempt, Settled, shortfall

HINTS = "hints"
_ORDERS_THAT_PROMISE, _ORDERS_THAT_RELIEVE = 5, 3
_SOFT = 0.25  # of the manufacturing error: a gap that no slope corrects, and that is worth a thicker shaft


@frozen
class Hints:
    """What a trial is given besides its parameters."""

    move: str
    origin: int | None  # the number of the trial whose needs it starts from
    attempt: Attempt


@frozen
class Findings:
    move: str
    origin: int | None
    needs: Needs
    sizings: int
    score: float  # of the gears
    gear_shortfall: float  # under `needs`
    shortfall: float | None = None  # of the last whole gearbox
    diameters: tuple[tuple[str, float], ...] = ()
    least_diameters: tuple[tuple[str, float], ...] = ()
    gaps: tuple[float, ...] = ()  # the stand-ins that its shafts ask for, by mesh
    sized_scores: tuple[float, ...] = ()
    soft_shafts: tuple[str, ...] = ()  # the softest first
    failing_axes: tuple[int, ...] = ()
    reasons: tuple[str, ...] = ()
    teeth: tuple[tuple[str, float], ...] = ()  # each pair's helix angle and module by their pins' names, heaviest first
    greatest_helix_angle: float = 0.0
    least_module: float = 0.0
    orders: tuple[stack_orders.Proposal, ...] = ()


@frozen
class Tried:
    number: int
    params: Params
    value: float
    holds: bool
    findings: Findings

    @classmethod
    def of(cls, trial: FinishedTrial) -> "Tried":
        findings = _adapter(Findings).validate_python(notes_of(trial))
        return cls(trial.number, trial.user_attrs["params"], trial.values[0], trial.user_attrs["feasible"], findings)


@cache
def _adapter(kind: type) -> TypeAdapter[Any]:
    return TypeAdapter(kind)


def with_hints(params: Params, hints: Hints) -> Params:
    return params | {HINTS: _adapter(Hints).dump_python(hints, mode="json")}


def hints_of(params: Params) -> Hints:
    hints: Hints = _adapter(Hints).validate_python(params[HINTS])
    return hints


def _soft_shafts(evaluation: Evaluation) -> tuple[str, ...]:
    """Those that open a gap which the gears pay for in width."""
    found: dict[str, float] = {}
    for mesh in (pair.mesh for pair in evaluation.pairs):
        if (load := mesh.face_load) and load.is_rated:
            for shaft, gap in zip(mesh.shafts, load.uncorrectable_gaps, strict=True):
                found[shaft] = max(found.get(shaft, 0.0), gap / max(load.manufacturing_error, 1.0))
    sized = evaluation.gearbox.shaft_diameters
    return tuple(
        sorted((name for name in found if found[name] > _SOFT and name in sized), key=lambda name: -found[name])
    )


def _teeth(evaluation: Evaluation) -> tuple[tuple[str, float], ...]:
    by_mass = sorted(enumerate(evaluation.pairs), key=lambda each: -float(each[1].mass))
    found = {
        pin_name(evaluation.problem, index, variable): float(getattr(pair.toothing, variable))
        for index, pair in by_mass
        for variable in OF_A_PAIR
    }
    return tuple(found.items())


def _orders(settled: Settled, attempt: Attempt) -> tuple[stack_orders.Proposal, ...]:
    """They are sought only for a gearbox that later trials may start from."""
    evaluation, value = settled.evaluation, settled.value
    assert evaluation and value
    is_best = attempt.greatest_value is None or (settled.holds and value < attempt.greatest_value)
    if not is_best or value > (attempt.new_orders_below or math.inf):
        return ()
    return tuple(stack_orders.proposals(evaluation, _ORDERS_THAT_PROMISE if settled.holds else _ORDERS_THAT_RELIEVE))


def _sized_scores(settled: Settled, attempt: Attempt) -> tuple[float, ...]:
    """A shaft that holds at the size where its sizing began may hold at less, so its gears are worth another try."""
    evaluation, stiffened = settled.evaluation, dict(attempt.stiffened)
    assert evaluation
    shafting, diameters = evaluation.problem.shafting, evaluation.gearbox.shaft_diameters
    for name, least in evaluation.choice.least_diameters if shafting else ():
        assert shafting
        if least > stiffened.get(name, 0) and not any(least <= d < diameters[name] for d in shafting.diameters(name)):
            return ()
    return settled.sized_scores


def outcome_of(settled: Settled, hints: Hints, figures: dict[str, float]) -> Outcome:
    """A trial without shafts gets the value that it had to beat, with what its gears weigh beyond the best's."""
    verdict, evaluation = settled.search.judge(settled.search.choice), settled.evaluation
    of_the_gears = tuple(map(str, verdict.broken))
    about = (hints.move, hints.origin, settled.needs, settled.sizings, verdict.score, shortfall(verdict.broken))
    if evaluation is None:
        findings = Findings(*about, reasons=settled.refusal or of_the_gears)
        constraints = verdict.constraints | {NOT_SIZED: 1.0}
    else:
        checks, axis_of = evaluation.checks, {shaft.name: shaft.axis for shaft in evaluation.problem.shafts}
        of_the_shafts = [check for check in evaluation.shaft_checks if not check.met]
        margins = evaluation.shafts.margins if evaluation.shafts else []
        findings = Findings(
            *about,
            shortfall=shortfall(checks),
            diameters=tuple(evaluation.gearbox.shaft_diameters.items()),
            least_diameters=evaluation.choice.least_diameters,
            gaps=gaps_asked_by(evaluation, settled.needs),
            sized_scores=_sized_scores(settled, hints.attempt),
            teeth=_teeth(evaluation),
            greatest_helix_angle=max(float(pair.toothing.helix_angle) for pair in evaluation.pairs),
            least_module=min(float(pair.toothing.module) for pair in evaluation.pairs),
            orders=_orders(settled, hints.attempt),
            soft_shafts=_soft_shafts(evaluation),
            failing_axes=tuple(sorted({axis_of[name] for name, margin in margins if not margin.met})),
            reasons=(*map(str, of_the_shafts), *of_the_gears) or tuple(str(each) for each in checks if not each.met),
        )
        constraints = constraints_of(checks) | {NOT_SIZED: 0.0}
    notes = _adapter(Findings).dump_python(findings, mode="json")
    guessed = verdict.score + max((hints.attempt.greatest_value or 0.0) - (hints.attempt.greatest_score or 0.0), 0.0)
    return Outcome((settled.value or guessed,), constraints, figures, notes)
