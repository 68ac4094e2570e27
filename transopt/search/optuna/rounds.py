"""A round of trials: its space, how a trial is judged and recorded, and which point comes next."""

import json
import math
import zlib
from collections.abc import Callable, Iterator, Mapping, Sequence
from copy import copy
from dataclasses import asdict
from datetime import datetime
from functools import lru_cache
from itertools import product
from typing import Any, Literal, TypeAlias, cast

import numpy as np
import optuna
from optuna.distributions import CategoricalDistribution, FloatDistribution
from optuna.samplers import BaseSampler, RandomSampler, TPESampler
from optuna.storages import BaseStorage
from optuna.trial import FrozenTrial, create_trial

from transopt.config.schema.common_tables import OptimizerTable
from transopt.frozen import frozen
from transopt.results.step_records import StepCode

Value: TypeAlias = float | str
FinishedTrial: TypeAlias = FrozenTrial
Params: TypeAlias = dict[str, Any]
Direction: TypeAlias = Literal["minimize", "maximize"]

GEARBOX = "gearbox"
NOT_FIGURES = ("round", "feasible", "broken limits", "params")
_NOTES = "transopt:notes"
_SAMPLERS: dict[str, Callable[[int], BaseSampler]] = {
    "tpe": lambda seed: TPESampler(seed=seed),
    "random": lambda seed: RandomSampler(seed=seed),
}


@frozen
class Outcome:
    values: tuple[float, ...]
    constraints: dict[str, float]  # by limit; above 0 where it is broken
    figures: dict[str, Any]
    notes: dict[str, Any] | None = None  # for later trials; they are stored, and not shown

    @property
    def feasible(self) -> bool:
        return all(violation <= 0 for violation in self.constraints.values())


@frozen
class Topic:
    """What a study is called, and what it seeks."""

    name: str
    title: str
    rule: str
    objectives: Mapping[str, Direction]
    code: StepCode = "other"
    number: int | None = None


@frozen
class Round:
    subject: str
    space: Mapping[str, Sequence[Value]]
    judge: Callable[[Params], Outcome]
    start: Params
    most_trials: int
    refines: bool = False  # spends the later trials on the best one's neighbours
    # For a heavy round, in place of the sampler: the next batch of points after these trials, or none.
    # A point is JSON data, and may hold more than the variables.
    propose: Callable[[Sequence[FrozenTrial]], list[Params]] | None = None

    @property
    def is_walked_whole(self) -> bool:
        return self.propose is None and math.prod(map(len, self.space.values())) <= self.most_trials

    @property
    def size(self) -> int:
        return math.prod(map(len, self.space.values())) if self.is_walked_whole else self.most_trials

    def name_of(self, variable: str) -> str:
        return variable if self.subject == GEARBOX else f"{variable} [{self.subject}]"


@lru_cache(maxsize=256)
def _range_of(numbers: tuple[Value, ...]) -> FloatDistribution:
    step = round(float(numbers[1]) - float(numbers[0]), 10)
    is_even = np.allclose(np.diff(np.array(numbers, dtype=float)), step, rtol=0, atol=1e-12)
    return FloatDistribution(float(numbers[0]), float(numbers[-1]), step=step if is_even else None)


def _distribution(values: Sequence[Value]) -> CategoricalDistribution | FloatDistribution:
    """Numbers are a range, so that samplers and plots see their order."""
    if len(values) == 1 or isinstance(values[0], str):
        return CategoricalDistribution(values)
    return _range_of(tuple(values))


def _nearest(values: Sequence[Value], value: Value) -> Value:
    if value in values or isinstance(value, str):
        return values[values.index(value)]
    return values[int(np.abs(np.array(values, dtype=float) - value).argmin())]


def _suggest(trial: optuna.Trial, name: str, values: Sequence[Value]) -> Value:
    """A suggestion goes to the nearest of the values."""
    span = _distribution(values)
    if isinstance(span, CategoricalDistribution):
        return cast(Value, trial.suggest_categorical(name, values))
    return _nearest(values, trial.suggest_float(name, span.low, span.high, step=span.step))


def suggested(trial: optuna.Trial, task: Round) -> Params:
    return {variable: _suggest(trial, task.name_of(variable), values) for variable, values in task.space.items()}


def answer(judge: Callable[[Params], Outcome], point: str) -> str:
    """Judges a point from JSON to JSON. A heavy trial takes this way in every process, so all give the same."""
    return json.dumps(asdict(judge(json.loads(point))))


def outcome_in(text: str) -> Outcome:
    fields = json.loads(text)
    return Outcome(**fields | {"values": tuple(fields["values"])})


def _user_attrs(task: Round, params: Params, outcome: Outcome) -> dict[str, Any]:
    broken = ", ".join(name for name, violation in outcome.constraints.items() if violation > 0)
    return dict(zip(NOT_FIGURES, (task.subject, outcome.feasible, broken, params), strict=True)) | outcome.figures


def _system_attrs(outcome: Outcome) -> dict[str, Any]:
    # optuna-dashboard marks infeasible trials by the older form of constraints, a list.
    worst = {"constraints": [float(max(outcome.constraints.values()))]}
    return worst if outcome.notes is None else worst | {_NOTES: outcome.notes}


def carry_out(study: optuna.Study, storage: BaseStorage, trial: optuna.Trial, task: Round) -> tuple[float, ...]:
    """Judges the point that the sampler suggests, and gives the trial its limits and figures."""
    params = suggested(trial, task)
    outcome = task.judge(params)
    for key, value in _user_attrs(task, params, outcome).items():
        trial.set_user_attr(key, value)
    for name, violation in outcome.constraints.items():
        trial.set_constraint(name, violation)
    trial_id = storage.get_trial_id_from_study_id_trial_number(
        storage.get_study_id_from_name(study.study_name), trial.number
    )
    for key, value in _system_attrs(outcome).items():
        storage.set_trial_system_attr(trial_id, key, value)
    return outcome.values


class _WholeTrial(FrozenTrial):
    """A trial whose parts nothing changes. Optuna's storages copy each trial deeply, which these are spared."""

    def __deepcopy__(self, _: dict[int, Any]) -> "_WholeTrial":
        return copy(self)


def trial_at(task: Round, point: Params) -> FrozenTrial:
    """Judges a point that needs no sampler. A trial made whole costs far less than one that is asked for and told."""
    start = datetime.now()
    params = {variable: _nearest(values, point[variable]) for variable, values in task.space.items()}
    outcome = task.judge(params)
    fixed = {task.name_of(variable): point[variable] for variable in task.space}
    trial = create_trial(
        values=[float(value) for value in outcome.values],
        user_attrs=_user_attrs(task, params, outcome),
        system_attrs={"fixed_params": fixed} | _system_attrs(outcome),
        constraints=outcome.constraints,
    )
    # These are set afterwards, since `create_trial` refuses a grid's last value if rounding puts it past the range.
    trial.params = fixed
    trial.distributions = {task.name_of(variable): _distribution(values) for variable, values in task.space.items()}
    trial.datetime_start = start
    trial.__class__ = _WholeTrial
    return trial


def notes_of(trial: FrozenTrial) -> Any:
    return trial.system_attrs[_NOTES]


def _neighbours(task: Round, params: Params) -> Iterator[Params]:
    """One variable at a time, in ever longer strides; then two at a time."""

    def moved(origin: Params, variable: str, stride: int) -> Iterator[Params]:
        values = task.space[variable]
        place = list(values).index(origin[variable])
        return (origin | {variable: values[to]} for to in (place - stride, place + stride) if 0 <= to < len(values))

    for stride, variable in product((1, 2, 4), task.space):
        yield from moved(params, variable, stride)
    for first, second in product(task.space, repeat=2):
        yield from (further for near in moved(params, first, 1) for further in moved(near, second, 1))


def rank(trial: FrozenTrial, sign: int = 1) -> tuple[float, float]:
    """Feasible trials by value, then the others by how far they miss."""
    missed = sum(
        1 + min(violation, 1) for name, violation in trial.constraints.items() if violation > 0 and name != "0"
    )
    return missed, round(sign * trial.values[0], 9)


def _beside_the_front(task: Round, done: Sequence[FrozenTrial], tried: Sequence[Params], count: int) -> Params | None:
    """Most points that tighten several limits at once are infeasible, so the front grows from designs that exist."""
    designs = {tuple(trial.values): trial.user_attrs["params"] for trial in done if trial.user_attrs["feasible"]}
    rng = np.random.default_rng(count)
    origins = list(designs.values())
    for _ in range(20 * bool(origins)):
        point = dict(origins[rng.integers(len(origins))])
        for variable in rng.permutation(list(task.space))[: rng.integers(1, 3)].tolist():
            values = list(task.space[variable])
            place = values.index(point[variable]) + round(rng.normal(0, 1 + len(values) / 4))
            point[variable] = values[min(max(place, 0), len(values) - 1)]
        if point not in tried:
            return point
    return None


def next_point(task: Round, done: Sequence[FrozenTrial], count: int, pending: Sequence[Params] = ()) -> Params | None:
    """The point of the round's trial number `count`, or None to leave it to the sampler. `pending` await judging."""
    if task.is_walked_whole:
        places = np.unravel_index(count, [len(values) for values in task.space.values()])
        return {
            variable: values[int(place)] for (variable, values), place in zip(task.space.items(), places, strict=True)
        }
    if count == 0:
        return task.start
    tried = [*(trial.user_attrs["params"] for trial in done), *pending]
    if done and len(done[0].values) > 1:
        return _beside_the_front(task, done, tried, count) if count % 4 else None
    if not task.refines or count < task.most_trials // 2:
        return None
    around = (point for trial in sorted(done, key=rank)[:3] for point in _neighbours(task, trial.user_attrs["params"]))
    return next((point for point in around if point not in tried), None)


def aim(study: optuna.Study, task: Round, count: int, settings: OptimizerTable) -> None:
    """Sets up the sampler for the next trial. A seed of its own makes it the same in a resumed run."""
    entropy = [settings.seed, zlib.crc32(f"{study.study_name} {task.subject}".encode()), count]
    study.sampler = _SAMPLERS[settings.sampler](int(np.random.SeedSequence(entropy).generate_state(1)[0]))
