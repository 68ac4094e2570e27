"""What a choice of the variables makes of a problem's parts, before anything is placed or rated."""

from dataclasses import replace

from transopt.analysis.clearance import clear_of_passing_shafts
from transopt.analysis.gears.pair import Cut, RatedPair, chosen_allowances, cut
from transopt.analysis.gears.ring_limits import why_no_internal_mesh
from transopt.analysis.gears.shared_gears import with_common_tips, with_common_widths
from transopt.analysis.kinematics import Motion, motion
from transopt.analysis.mesh_duties import collected_duty
from transopt.analysis.planets import with_planets
from transopt.config.build.stack_order import reordered
from transopt.frozen import frozen
from transopt.model.choice import Choice, Toothing
from transopt.model.mesh import Mesh
from transopt.model.problem import Problem
from transopt.standards import iso21771


@frozen
class CutPair:
    """A pair with all its sizes, and no rating."""

    mesh: Mesh
    toothing: Toothing
    face_width: float
    cut: Cut
    quality: float

    @property
    def ratio(self) -> float:
        return float(self.toothing.teeth[1] / self.toothing.teeth[0])


def motions(problem: Problem, choice: Choice) -> list[Motion]:
    ratios = [pair.ratio for pair in choice.pairs]
    return [motion(problem, speed, ratios) for speed in problem.speeds]


def with_choice(stated: Problem, choice: Choice) -> Problem:
    """The problem with its stack in order, its planets counted, each mesh's duty, and one size for each shared gear."""
    problem = with_planets(reordered(stated, choice.stack_order) if choice.stack_order else stated, choice.planets)
    if problem.shafting and choice.least_diameters:
        problem = replace(problem, shafting=problem.shafting.no_thinner_than(choice.least_diameters))
    loads = [each.meshes for each in motions(problem, choice)]
    meshes = [replace(mesh, duty=collected_duty(problem, index, loads)) for index, mesh in enumerate(problem.meshes)]
    for members in (each for each in problem.gear_sets if len(each) > 1):
        own, chosen = [meshes[index] for index in members], [choice.pairs[index] for index in members]
        own = with_common_tips(own, [pair.toothing for pair in chosen], [choice.center(mesh).size for mesh in own])
        for index, mesh in zip(members, with_common_widths(own, [pair.face_width for pair in chosen]), strict=True):
            meshes[index] = mesh
    return replace(problem, meshes=tuple(clear_of_passing_shafts(problem, meshes, choice.center_distances)))


def cut_pairs(problem: Problem, choice: Choice) -> list[CutPair]:
    found = []
    for mesh, pair in zip(problem.meshes, choice.pairs, strict=True):
        center = choice.center(mesh)
        teeth = cut(mesh, pair.toothing, center, chosen_allowances(mesh, pair, center))
        found.append(CutPair(mesh, pair.toothing, pair.face_width, teeth, pair.quality))
    return found


def why_unratable(pair: CutPair | RatedPair) -> str | None:
    """Says why a pair cannot mesh at all, and so has no figures that would mean anything. None if it can."""
    if pair.cut.prepared.can_be_rated:
        return None
    geometry = pair.cut.pair
    if pair.mesh.is_internal:
        teeth = (int(pair.toothing.teeth[0]), int(pair.toothing.teeth[1]))
        return f"{pair.mesh.label}: {why_no_internal_mesh(geometry, teeth)}"
    z = [int(gear.z) for gear in geometry.gears]
    unshifted = iso21771.center_distance(geometry.section, sum(z), 0.0)
    shifts = " and ".join(f"{gear.x:.2f}" for gear in geometry.gears)
    cause = f"they would need shifts of {shifts}, at which no usable tooth is left"
    if geometry.gears[0].db + geometry.gears[1].db >= 2 * geometry.a:
        cause = "their base circles overlap"
    return (
        f"{pair.mesh.label}: {z[0]} and {z[1]} teeth of module {pair.toothing.module:g} cannot mesh at a center "
        f"distance of {geometry.a:g} mm: {cause} (unshifted they mesh at {unshifted:.5g} mm, "
        f"{abs(unshifted - geometry.a):.3g} mm away)"
    )
