"""The moves that lead from a sized gearbox to its neighbours, each with the loss that is expected of it."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from transopt.search.optuna.rounds import Params
from transopt.search.whole.findings import Tried
from transopt.search.whole.narrowing import GREATEST_HELIX, LEAST_MODULE
from transopt.search.whole.objective import Objective
from transopt.search.whole.starts import RankedPlan
from transopt.search.whole.variables import ALL_MESHES, ANOTHER_PLAN, AS_MEASURED, LOWERED, Move, Variables, stiffening

_STIFFER = 1.07
# Expected losses, in percent of the objective.
_FOR_EACH_FURTHER = 0.12  # order or plan of a ranked list
_FOR_EACH_PLACE = 0.6  # of a stride beyond the first
_BESIDES_A_DISTANCE = 0.2
_OF_A_CHANGE = {"wall": -0.2, "swap": 0.0, "loose gear": 0.2, "hand": 0.4}  # to the stack
_OF_A_DETAIL = 0.8
_TRUST_IN_THE_ESTIMATE = 0.12


class Moves:
    def __init__(self, variables: Variables, plans: Sequence[RankedPlan], objective: Objective) -> None:
        self._variables, self._plans, self._objective = variables, plans, objective

    def in_the_plan(self, origin: Tried) -> Iterator[Move]:
        """Those that change center distances, ratios or tied values. They are worth trying from a runner-up too.

        The gears' mass hardly changes with a center distance, so the best one for the whole may lie far away.
        """
        own = self._variables
        for name, values in own.of_a_plan.items():
            for places in (1, 2, 3, 5, *([len(values)] if name in own.distances else [])):
                doubt = _FOR_EACH_PLACE * min(places - 1, 3) + _BESIDES_A_DISTANCE * (name not in own.distances)
                yield from (replace(move, doubt=doubt) for move in own.strides(origin.params, [name], [places]))

    def _other_plans(self, best: Tried, known: Sequence[Params]) -> Iterator[Move]:
        reach = self._objective.reach * best.findings.score
        plans = (best.params | each.plan for each in self._plans if each.score < reach)
        for place, params in enumerate(each for each in plans if each not in known):
            yield Move(ANOTHER_PLAN, params, doubt=_FOR_EACH_FURTHER * place)

    def _other_stacks(self, best: Tried, source: Tried) -> Iterator[Move]:
        """The estimate can be off by a tenth of the mass, so it only says which order is tried first."""
        for place, (move, estimate) in enumerate(self._variables.other_stacks(best, source)):
            doubt = min(max(_TRUST_IN_THE_ESTIMATE * 100 * estimate / source.value, -0.5), 1.5)
            doubt += _OF_A_CHANGE.get(move.family, _FOR_EACH_FURTHER * (2 * place - 1))
            yield replace(move, doubt=doubt)

    def _for_narrower_gears(self, best: Tried) -> Iterator[Move]:
        own, params = self._variables, best.params
        if len(thicker := own.thicker(best, _STIFFER)) > 1 and not self._objective.is_total:
            yield Move("stiffer: all", params | thicker, lowers=ALL_MESHES)
        for name, size in thicker.items():
            yield Move(f"stiffer: {name}", params | {name: size}, lowers=ALL_MESHES, doubt=_OF_A_DETAIL / 2)
        for value in own.bounds.get(LOWERED, ())[1:]:
            doubt = _OF_A_DETAIL / (4 if value in (AS_MEASURED, ALL_MESHES) else 2)
            yield Move(f"lowered: {value}", params | {LOWERED: value}, lowers=str(value), doubt=doubt)

    def _for_lighter_shafts(self, best: Tried) -> Iterator[Move]:
        """These cost the gears something, and may save more in shafts and bearings."""
        own, params, found = self._variables, best.params, best.findings
        if lower := [
            each for each in own.bounds.get(GREATEST_HELIX, ())[1:] if float(each) < found.greatest_helix_angle
        ]:
            yield Move("all teeth: less helix", params | {GREATEST_HELIX: lower[-1]})
            yield Move("all teeth: less helix", params | {GREATEST_HELIX: lower[len(lower) // 2]})
        coarser = [each for each in own.bounds.get(LEAST_MODULE, ()) if float(each) > found.least_module]
        yield from (Move("all teeth: coarser", params | {LEAST_MODULE: module}) for module in coarser[:2])
        for shaft, diameter in found.diameters:
            if thicker := [size for size in own.sizes.get(shaft, ()) if size > diameter]:
                yield Move(f"next size: {shaft}", params | {stiffening(shaft): thicker[0]})
        for name in (each for each in own.bounds if each != LOWERED):
            yield Move(f"free: {name}", params | {name: own.unbounded[name]})

    def _other_teeth(self, best: Tried) -> Iterator[Move]:
        """One pair takes the next helix angle or module, either way."""
        for name, value in (each for each in best.findings.teeth if each[0] in self._variables.bounds):
            values = list(self._variables.bounds[name][1:])
            for stride in (-1, 1):
                if value in values and 0 <= (place := values.index(value) + stride) < len(values):
                    yield Move(f"one pair: {name} {stride:+d}", best.params | {name: values[place]})

    def of_a_runner_up(self, origin: Tried) -> Iterator[Move]:
        """On other shafts, narrower gears may gain more than they did on the best one's."""
        return (move for move in self._for_narrower_gears(origin) if move.lowers == ALL_MESHES)

    def of_the_best(self, best: Tried, source: Tried, known: Sequence[Params]) -> Iterator[Move]:
        """All but those in the plan. `source` is the trial that proposes other stacks."""
        yield from self._other_stacks(best, source)
        yield from self._other_plans(best, known)
        yield from (replace(move, is_a_detail=self._objective.is_total) for move in self._for_narrower_gears(best))
        details = (*self._other_teeth(best), *(self._for_lighter_shafts(best) if self._objective.is_total else ()))
        yield from (replace(move, doubt=_OF_A_DETAIL, is_a_detail=True) for move in details)
