"""A second study, which tries whole sets of pairs in the order of their estimates, and polishes the best.

Good reducers lie in a narrow valley: another ratio split pays only if the center distances follow it. Whole teeth make
the valley's floor rough, so steps from plan to plan stop early.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain, islice, product

from transopt.analysis.face_load.stand_in import lower_step
from transopt.frozen import frozen
from transopt.search.optuna.batches import BATCH
from transopt.search.optuna.rounds import FinishedTrial, Params, Round, Value, notes_of, rank
from transopt.search.optuna.run_studies import Studies
from transopt.search.plans.study import Plans
from transopt.search.reducers.crossing import crossings, outlines_of
from transopt.search.reducers.findings import Findings, Hints, Pair, findings_of, with_hints
from transopt.search.reducers.lessons import Lessons
from transopt.search.reducers.shortlist import FAR, NEAR, Listed, Reach, Shortlist
from transopt.search.whole.needs import MeshNeeds, Needs

_TRIALS_FOR_EACH_FIRST = 16
_SHARE_FOR_LISTS = 0.8  # of the trials. The rest is kept for polishing
_BATCHES_OF_A_LIST = {FAR: 1, NEAR: 2}
_MOST_FAR_LISTS = 4
# Allowed for in turn. They come from shafts that take another size, and from faces that bear less than was learnt.
_ERRORS_OF_THE_ESTIMATE = (1.006, 1.015, 1.025)
_WORTH_A_NEW_LIST = 0.99
_POLISHED, _NARROWED = 2, 40  # of the best designs
_MOST_CROSSED = 12
_LEAST_EXPONENT_OF_WIDTH = 0.4  # on the stress. Below 1, since a narrower face is loaded more evenly
_RULE = "Exact teeth, widths and center distances around the best reducer, in the order of their estimates."


@frozen
class Tried:
    plan: Params
    rank: tuple[float, float]
    findings: Findings

    @property
    def holds(self) -> bool:
        return not self.rank[0]

    @property
    def point(self) -> Params:
        """The point that gives this reducer again."""
        return with_hints(self.plan, self.findings.hints)


def tried_in(plans: Plans, trials: Sequence[FinishedTrial]) -> list[Tried]:
    """The trials whose gears mesh. One that an earlier release stored has no findings, and is judged again."""
    found = []
    for trial in trials:
        plan = trial.user_attrs["params"]
        try:
            found.append(Tried(plan, rank(trial), findings_of(notes_of(trial))))
        except KeyError:
            if (outcome := plans.task.judge(plan)).notes:
                missed = sum(1 + min(each, 1) for each in outcome.constraints.values() if each > 0)
                found.append(Tried(plan, (missed, outcome.values[0]), findings_of(outcome.notes)))
    return found


def best_of_each_design(tried: Sequence[Tried]) -> list[Tried]:
    """The best first. Of trials with the same gears, only the best is kept."""
    found: dict[object, Tried] = {}
    for each in sorted(tried, key=lambda each: each.rank):
        found.setdefault((each.findings.distances, each.findings.pairs), each)
    return list(found.values())


def _ratio(value: Value) -> float:
    if not isinstance(value, str):
        return value
    driver, driven = map(int, value.split("/"))
    return driven / driver


def _needs_of(found: Findings) -> Needs:
    """A stand-in is rounded up, so the step below it may well do."""
    meshes = zip(found.gaps, found.estimate.diameters, strict=True)
    return Needs(tuple(MeshNeeds(lower_step(gap, 1), root_diameters=each) for gap, each in meshes))


def _ratio_before(pairs: Sequence[Pair], stage: int) -> float:
    return math.prod(pair.ratio for pair in pairs[:stage])


class Refinement:
    """Proposes the study's batches. Each follows from the trials before it alone."""

    def __init__(self, plans: Plans, first: Sequence[Tried], most_trials: int) -> None:
        self._plans, self._planner, self._most_trials = plans, plans.planner, most_trials
        self._space, self._tried = plans.planner.space, list(first)
        self._seen: set[object] = set()
        self._error = _ERRORS_OF_THE_ESTIMATE[0]
        self._lessons = Lessons(self._planner.problem, self._best.findings)
        self._course, self._count, self._batches = self._batches_in_turn(), 0, dict[int, list[Params]]()

    def propose(self, done: Sequence[FinishedTrial]) -> list[Params]:
        if len(done) not in self._batches:
            for each in tried_in(self._plans, done[self._count :]):
                self._tried.append(each)
                self._lessons.learn(each.findings)
            self._count = len(done)
            self._batches[len(done)] = next(self._course, [])[: self._most_trials - len(done)]
        return self._batches[len(done)]

    @property
    def _best(self) -> Tried:
        return min(self._tried, key=lambda each: each.rank)

    @property
    def _to_beat(self) -> float:
        return self._best.rank[1] if self._best.holds else math.inf

    def _point(self, distances: Sequence[float], hints: Hints, like: Findings) -> Params | None:
        """None for one that was proposed before."""
        if (key := (tuple(distances), hints.pairs, hints.least_diameters)) in self._seen:
            return None
        self._seen.add(key)
        plan: Params = {name: distances[index] for index, name in self._planner.distance_names.items()}
        for stage, name in self._planner.ratio_names.items():
            off = {value: abs(_ratio(value) - hints.pairs[stage].ratio) for value in self._space[name]}
            plan[name] = min(off, key=off.__getitem__)
        return with_hints(plan, replace(hints, to_beat=(like.estimate, self._to_beat) if self._best.holds else None))

    def _is_known_to_fail(self, listed: Listed) -> bool:
        """Whether one of its pairs was too weak in a trial, where it had no more load."""
        meshes = self._planner.problem.meshes
        return any(
            found.pairs[stage] == pair
            and found.overloads[stage] > 1
            and found.distances[meshes[stage].distance_index] == listed.distances[stage]
            and _ratio_before(found.pairs, stage) <= _ratio_before(listed.pairs, stage)
            for found in (each.findings for each in self._tried)
            for stage, pair in enumerate(listed.pairs)
        )

    def _listed(self, known: Findings, reach: Reach) -> Iterator[Params]:
        """Of reducers that differ only in their shifts or helix angles, the first stands for all."""
        needs, alike = _needs_of(known), set()
        for listed in Shortlist(self._planner, self._plans.tables, known, self._lessons, reach):
            if listed.value > self._to_beat * self._error:
                return
            kind = (listed.distances, *(pair._replace(profile_shift=0, helix_angle=0) for pair in listed.pairs))
            if kind not in alike and not self._is_known_to_fail(listed):
                alike.add(kind)
                if point := self._point(listed.distances[: len(known.distances)], Hints(needs, listed.pairs), known):
                    yield point

    def _polished(self, known: Findings) -> Iterator[Params | None]:
        """Each face one size narrower, on these shafts and on stiffer ones; and each shaft one size thicker."""
        problem, hints = self._planner.problem, replace(known.hints, needs=_needs_of(known))
        assert problem.shafting
        stiffer = {}
        for name, diameter in known.diameters:
            if thicker := [each for each in problem.shafting.diameters(name) if each > diameter]:
                stiffer[name] = tuple(sorted((dict(known.least_diameters) | {name: thicker[0]}).items()))
        for stage, (mesh, pair) in enumerate(zip(problem.meshes, known.pairs, strict=True)):
            if narrower := [each for each in mesh.grids.face_width if each < pair.face_width]:
                pairs = (*known.pairs[:stage], pair._replace(face_width=max(narrower)), *known.pairs[stage + 1 :])
                on_shafts = (stiffer[name] for name in mesh.shafts if name in stiffer and known.gaps[stage])
                for least in (known.least_diameters, *on_shafts):
                    yield self._point(known.distances, replace(hints, pairs=pairs, least_diameters=least), known)
        # A thicker shaft may take narrower bearings, or need no hub.
        yield from (
            self._point(known.distances, replace(hints, least_diameters=each), known) for each in stiffer.values()
        )

    def _narrowed(self, known: Findings) -> Iterator[Params | None]:
        """A runner-up with one face narrower, or all, where they may hold and it would then win."""
        problem, options = self._planner.problem, []
        for mesh, pair, overload in zip(problem.meshes, known.pairs, known.overloads, strict=True):
            width = max((each for each in mesh.grids.face_width if each < pair.face_width), default=0.0)
            may_hold = width and overload * (pair.face_width / width) ** _LEAST_EXPONENT_OF_WIDTH <= 1
            options.append([pair._replace(face_width=width), pair] if may_hold else [pair])
        for pairs in (each for each in product(*options) if each != known.pairs):
            if known.estimate.values(problem, outlines_of(problem, replace(known, pairs=pairs)))[0] < self._to_beat:
                yield self._point(known.distances, Hints(_needs_of(known), pairs, known.least_diameters), known)

    def _crossed(self, ranked: Sequence[Findings]) -> Iterator[Params | None]:
        best, tried = ranked[0], {(each.distances, each.pairs) for each in ranked}
        for listed in islice(crossings(self._planner.problem, ranked), _MOST_CROSSED):
            distances = listed.distances[: len(best.distances)]
            if listed.value < self._to_beat and (distances, listed.pairs) not in tried:
                yield self._point(distances, Hints(_needs_of(best), listed.pairs), best)

    def _batches_of_a_list(self, reach: Reach) -> Iterator[list[Params]]:
        before = self._to_beat
        points = self._listed(self._best.findings, reach)
        for _ in range(_BATCHES_OF_A_LIST[reach]):
            if self._count >= _SHARE_FOR_LISTS * self._most_trials or not (batch := list(islice(points, BATCH))):
                return
            yield batch
            if reach == NEAR and self._to_beat < _WORTH_A_NEW_LIST * before:
                return

    def _batches_in_turn(self) -> Iterator[list[Params]]:
        """The first trial repeats the best so far, so that this study's choice is the run's."""
        yield [self._best.point]
        for _ in range(_MOST_FAR_LISTS):
            yield from self._batches_of_a_list(FAR)
        for error in _ERRORS_OF_THE_ESTIMATE:
            self._error = error
            yield from self._batches_nearby()

    def _batches_nearby(self) -> Iterator[list[Params]]:
        polished = None
        while polished != self._best.findings:
            count = None
            while count != self._count:  # each list knows more than the last, until one has nothing new
                count = self._count
                yield from self._batches_of_a_list(NEAR)
            polished = self._best.findings
            ranked = best_of_each_design(self._tried)
            narrowed = (self._narrowed(each.findings) for each in ranked[_POLISHED:_NARROWED] if each.holds)
            polishing = (self._polished(each.findings) for each in ranked[:_POLISHED])
            by_size = sorted(ranked[1:], key=lambda each: each.rank[1])
            crossed = self._crossed([each.findings for each in (ranked[0], *by_size)])
            points = filter(None, chain(crossed, *polishing, *narrowed))
            while batch := list(islice(points, BATCH)):
                yield batch


def refined(plans: Plans, first: Sequence[Tried], studies: Studies) -> list[Tried]:
    """Runs the study around the best of `first`, and gives its trials."""
    name = f"step 1 refinement{plans.name_suffix}"
    study = studies.open(replace(plans.topic, name=name, title="refinement", code="refinement", rule=_RULE))
    most = _TRIALS_FOR_EACH_FIRST * plans.task.most_trials
    task: Round = replace(plans.task, most_trials=most, propose=Refinement(plans, first, most).propose)
    done = studies.run_heavy(study, task, "plans", {"waivers": plans.waivers})
    study.choose(task, done)
    return tried_in(plans, done)
