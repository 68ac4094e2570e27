"""What a reducer's trial is given besides its plan, and what it leaves for later trials. Both can be stored."""

from typing import NamedTuple

from pydantic import TypeAdapter

from transopt.analysis.evaluation import Evaluation
from transopt.analysis.gears.limits import MESHING
from transopt.analysis.shafts.hubs import choose_key
from transopt.analysis.shafts.shaft_set import ShaftSet
from transopt.analysis.shafts.statics import loads_of
from transopt.frozen import frozen
from transopt.model.choice import PairChoice, Toothing
from transopt.model.mesh import Mesh
from transopt.search.judge import constraints_of
from transopt.search.optuna.rounds import Outcome, Params
from transopt.search.reducers.estimate import Estimate, value_of
from transopt.search.reducers.stage_pairs import overload
from transopt.search.whole.needs import Needs
from transopt.standards import din6885

_HINTS = "hints"
# Of a plan whose gears cannot mesh.
NO_REDUCER = Outcome((1e9,), dict.fromkeys((MESHING, "root safety", "flank safety", "ratio error"), 1.0), {})


class Pair(NamedTuple):
    """A stage's pair in plain numbers."""

    module: float
    driver_teeth: float
    driven_teeth: float
    helix_angle: float
    profile_shift: float
    pressure_angle: float
    face_width: float
    quality: float

    @classmethod
    def of(cls, pair: PairChoice) -> "Pair":
        t = pair.toothing
        sizes = (t.module, *t.teeth, t.helix_angle, t.profile_shift, t.pressure_angle, pair.face_width, pair.quality)
        return cls(*map(float, sizes))

    @property
    def ratio(self) -> float:
        return self.driven_teeth / self.driver_teeth

    @property
    def choice(self) -> PairChoice:
        teeth = (self.driver_teeth, self.driven_teeth)
        toothing = Toothing(self.module, teeth, self.helix_angle, self.profile_shift, self.pressure_angle)
        return PairChoice(toothing, self.face_width, self.quality)


@frozen
class Hints:
    needs: Needs
    pairs: tuple[Pair, ...] = ()  # to try first. Without them, the plan's lightest are
    least_diameters: tuple[tuple[str, float], ...] = ()
    to_beat: tuple[Estimate, float] | None = None  # later gears get shafts only if their estimate is below this value


@frozen
class Findings:
    """Of the last reducer that a trial evaluated."""

    distances: tuple[float, ...]
    pairs: tuple[Pair, ...]
    least_diameters: tuple[tuple[str, float], ...]
    diameters: tuple[tuple[str, float], ...]
    gaps: tuple[float, ...]  # by stage: the stand-in for the face load on these shafts
    overloads: tuple[float, ...]  # by stage: the width that its safeties need, over its own
    hubless_widths: tuple[float, ...]  # by stage: the narrowest wheel that holds its key without a hub
    estimate: Estimate
    needs: Needs  # that it started from

    @property
    def hints(self) -> Hints:
        """Those that give this reducer again."""
        return Hints(self.needs, self.pairs, self.least_diameters)


_HINTS_AS_JSON, _FINDINGS_AS_JSON = TypeAdapter(Hints), TypeAdapter(Findings)


def with_hints(plan: Params, hints: Hints) -> Params:
    return plan | {_HINTS: _HINTS_AS_JSON.dump_python(hints, mode="json")}


def hints_of(point: Params) -> Hints | None:
    return _HINTS_AS_JSON.validate_python(point[_HINTS]) if _HINTS in point else None


def findings_of(notes: object) -> Findings:
    return _FINDINGS_AS_JSON.validate_python(notes)


def _hubless_width(evaluation: Evaluation, mesh: Mesh) -> float:
    """0 on stepped shafts, which suit their seats to the gears."""
    shafts, shafting = evaluation.shafts, evaluation.problem.shafting
    if not (isinstance(shafts, ShaftSet) and shafting):
        return 0.0
    shaft = shafts.designs[mesh.shafts[1]]
    torque = loads_of(shafts.problems[mesh.shafts[1]]).hub_torque[mesh.part_names[1]]
    lengths = din6885.section(shaft.diameter).lengths
    holding = (each for each in lengths if choose_key(shaft.diameter, each, torque, shafting).holds)
    return float(next(holding, lengths[-1]) - mesh.gear_width(1, 0.0))


def outcome_of(evaluation: Evaluation, needs: Needs) -> Outcome:
    totals, choice = evaluation.totals, evaluation.choice
    assert totals
    findings = Findings(
        choice.center_distances,
        tuple(map(Pair.of, choice.pairs)),
        choice.least_diameters,
        tuple(evaluation.gearbox.shaft_diameters.items()),
        tuple(pair.mesh.setup.gap_over_error for pair in evaluation.pairs),
        tuple(float(overload(pair.strength.margins)) for pair in evaluation.pairs),
        tuple(_hubless_width(evaluation, pair.mesh) for pair in evaluation.pairs),
        Estimate.of(evaluation),
        needs,
    )
    figures = {"volume": totals.volume / 1000, "mass": totals.mass, "efficiency": totals.efficiency}
    notes = _FINDINGS_AS_JSON.dump_python(findings, mode="json")
    return Outcome((value_of(evaluation),), constraints_of(evaluation.checks), figures, notes)
