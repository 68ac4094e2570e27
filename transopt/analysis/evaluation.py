"""Holds a gearbox against every limit. It trusts nothing but the gearbox's sizes."""

from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

from transopt.analysis import limit_checks
from transopt.analysis.clearance import Envelopes, envelopes
from transopt.analysis.face_load.gaps import Gaps
from transopt.analysis.face_load.on_shafts import line_load_growth, with_face_loads
from transopt.analysis.gears.pair import RatedPair
from transopt.analysis.gears.shared_gears import rated_pairs
from transopt.analysis.kinematics import Motion
from transopt.analysis.limit_check import LimitCheck, limit_check
from transopt.analysis.margins import all_met
from transopt.analysis.mass import total_mass
from transopt.analysis.placement.frame import Frame
from transopt.analysis.placement.two_axes import Placement
from transopt.analysis.reducer_totals import ReducerTotals, reducer_totals
from transopt.analysis.shafts.gear_forces import GearForces
from transopt.analysis.shafts.loads import ShaftLoads
from transopt.analysis.shafts.shaft_set import ShaftSet, on_its_shafts, rated_shafts
from transopt.analysis.shafts.stepped.shaft_set import SteppedSet, stepped_set
from transopt.analysis.synchronizers.rating import RatedSynchronizers, rate_synchronizers
from transopt.analysis.webs import designed_webs, with_webs
from transopt.analysis.with_choice import cut_pairs, motions
from transopt.frozen import frozen
from transopt.model.choice import Choice
from transopt.model.gearbox import Gearbox
from transopt.model.problem import Problem
from transopt.model.web import Web
from transopt.standards.arrays import Array


@frozen
class Evaluation:
    """Every speed of rotation, torque, rating and margin of one gearbox."""

    gearbox: Gearbox
    problem: Problem  # the gearbox's, with what its shafts ask of the gears
    motions: list[Motion]  # by speed
    pairs: list[RatedPair]
    envelopes: Envelopes
    placement: Placement
    shafts: ShaftSet | SteppedSet | None
    totals: ReducerTotals | None
    synchronizers: RatedSynchronizers | None
    forces: GearForces | None = None  # the shafts', on the gears with their webs

    @property
    def choice(self) -> Choice:
        return self.gearbox.choice

    @cached_property
    def line_load_growths(self) -> dict[str, Array]:
        """By name, of the meshes that are rated on their shafts. Only the torque capacity needs them."""
        return {
            mesh.name: line_load_growth(Gaps(index, self.forces, self.shafts.built), across.corrections)
            for index, mesh in enumerate(self.problem.meshes)
            if self.shafts and self.forces and (across := mesh.face_load) and across.is_rated
        }

    @cached_property
    def shaft_checks(self) -> list[LimitCheck]:
        margins = self.shafts.margins if self.shafts else []
        of_sleeves = self.synchronizers.margins if self.synchronizers else []
        checks = [limit_check(margin, f"{name} shaft") for name, margin in margins]
        return checks + [limit_check(margin, name) for name, margin in of_sleeves]

    @cached_property
    def checks(self) -> list[LimitCheck]:
        checks = [check for pair in self.pairs for check in limit_checks.pair_checks(pair)]
        ratios = [motion.ratio for motion in self.motions]
        checks += limit_checks.path_checks(self.problem, self.pairs, self.choice.center_distances, ratios)
        if self.totals:
            checks += (limit_check(margin, "reducer") for margin in self.totals.margins)
        else:
            checks += limit_checks.housing_checks(self.problem, self.envelopes, self.pairs, self.placement)
        return checks + self.shaft_checks

    @property
    def is_feasible(self) -> bool:
        return all(check.met for check in self.checks)


def _on_shafts(gearbox: Gearbox) -> tuple[Problem, ShaftSet | SteppedSet | None]:
    """The rated shafts, and the problem with what they ask of the gears."""
    problem, centers = gearbox.problem, [complex(*center) for center in gearbox.centers]
    if problem.shafting is None:
        return problem, None
    pairs = cut_pairs(problem, gearbox.choice)
    shafts: ShaftSet | SteppedSet
    if gearbox.stepped_shafts:
        forces = GearForces(problem, pairs, centers)
        shafts = stepped_set(forces, gearbox.stack, gearbox.stepped_shafts, gearbox.pins, gearbox.sleeves)
        problem = replace(problem, meshes=tuple(map(shafts.with_bores, problem.meshes)))
    else:
        shafts = rated_shafts(problem, ShaftLoads(problem, pairs, centers, gearbox.stack), gearbox.shafts, centers)
        problem = on_its_shafts(problem, pairs, gearbox.stack, shafts)
    return problem, shafts


class _RatedGears(NamedTuple):
    problem: Problem
    pairs: list[RatedPair]
    forces: GearForces | None

    @property
    def failing(self) -> list[RatedPair]:
        return [pair for pair in self.pairs if not all_met(pair.margins)]


def _rated_gears(gearbox: Gearbox, problem: Problem, shafts: ShaftSet | SteppedSet | None) -> _RatedGears:
    """A web changes a pair's stiffness and mass. Where a pair holds only without its webs, it is left solid."""
    if shafts is None:
        return _RatedGears(problem, rated_pairs(problem, gearbox.choice), None)

    def rated(webs: dict[str, Web]) -> _RatedGears:
        assert problem.shafting
        made, forces = with_webs(problem, shafts.forces, webs)
        if problem.shafting.shafts.feed_misalignment:
            made = with_face_loads(made, forces, shafts.built)
        return _RatedGears(made, rated_pairs(made, gearbox.choice), forces)

    webs = designed_webs(problem, shafts, gearbox.sleeves)
    webbed = rated(webs)
    if not webs or not (suspects := webs.keys() & {name for pair in webbed.failing for name in pair.mesh.part_names}):
        return webbed
    solid = rated({name: web for name, web in webs.items() if name not in suspects})
    return solid if len(solid.failing) < len(webbed.failing) else webbed


def evaluate(gearbox: Gearbox) -> Evaluation:
    """Rates the shafts under the gears' forces, the gears on those shafts, and the whole in its housing."""
    (problem, shafts), choice = _on_shafts(gearbox), gearbox.choice
    problem, pairs, forces = _rated_gears(gearbox, problem, shafts)
    circles = envelopes(problem)
    radii = circles.radii(limit_checks.gear_radii(pairs))
    placement = Frame(problem, circles, choice.center_distances).measure(gearbox.centers, radii)
    if gearbox.stepped_shafts:  # these measure every part against every other, as it is
        placement = replace(placement, to_shafts=())
    totals = None
    if problem.reducer and shafts and gearbox.shell:
        totals = reducer_totals(problem.reducer, pairs, shafts, gearbox.shell)
    moving, synchronizers = shafts.forces.motions_of_speeds if shafts else motions(problem, choice), None
    if problem.synchronizers and gearbox.sleeves:
        bores = shafts.hub_bores if isinstance(shafts, SteppedSet) else {}
        cut = cut_pairs(problem, choice)
        synchronizers = rate_synchronizers(problem, problem.synchronizers, cut, moving, gearbox.sleeves, bores)
    found = Evaluation(gearbox, problem, moving, pairs, circles, placement, shafts, totals, synchronizers, forces)
    if totals and problem.weighs_gears_as_built:
        return replace(found, totals=replace(totals, mass=total_mass(found)))
    return found
