"""Rates a sample of the candidates around a chosen pair, for the report's plots. It decides nothing."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from transopt.analysis.gears import limits
from transopt.analysis.gears.pair import geometry, rate_pair
from transopt.analysis.margins import all_met
from transopt.model.choice import Choice, PairChoice, Toothing
from transopt.model.mesh import Mesh
from transopt.model.problem import CenterDistance, Problem
from transopt.results.exploration import Candidates
from transopt.search.candidates import listing
from transopt.search.candidates.set_listing import center_limits
from transopt.standards import iso286
from transopt.standards.arrays import Array, Flag, Real

_MOST_DISTANCES = 13
_ROWS_AT_THE_CHOSEN_DISTANCE, _ROWS_ELSEWHERE = 600, 70


def _spread(count: int, most: int) -> Array:
    return np.unique(np.linspace(0, count - 1, min(count, most)).round().astype(int))


def _plausible(mesh: Mesh, toothings: Toothing, distances: Real) -> Flag:
    pair = geometry(mesh, toothings, distances)
    keep = pair.meshes & (pair.eps_alpha >= 1) & limits.tooth_count_margins(mesh, toothings.teeth)[0].met
    for gear in pair.gears:
        keep = keep & (gear.san > 0) & np.where(gear.x < gear.x_min, mesh.limits.allow_undercut, gear.form_reserve >= 0)
    return keep


def _sample(mesh: Mesh, chosen: PairChoice, distance: float, most_rows: int) -> Toothing:
    angles = {"helix_angle": (chosen.toothing.helix_angle,), "pressure_angle": (chosen.toothing.pressure_angle,)}
    grids = replace(mesh.grids, **angles)  # type: ignore[arg-type]
    blocks = listing.blocks(listing.unshifted(mesh, grids, distance), grids.profile_shift)
    toothings = listing.joined([listing.where(block, _plausible(mesh, block, distance)) for block in blocks])
    return listing.take(toothings, _spread(np.size(toothings.module), most_rows))


def _columns(mesh: Mesh, chosen: PairChoice, toothings: Toothing, center: iso286.Limits) -> dict[str, Array]:
    rated = rate_pair(mesh, toothings, center, chosen.face_width, chosen.quality)
    driver, driven = rated.cut.pair.gears
    columns = {
        "center_distance": center.size,
        "module": toothings.module,
        "driver_teeth": driver.z,
        "driven_teeth": np.abs(driven.z),
        "driver_shift": driver.x,
        "driven_shift": driven.x,
        "driver_tip": driver.da,
        "driven_tip": np.abs(driven.da),
        "root_safety": np.minimum(*rated.strength.root_safety),
        "flank_safety": np.minimum(*rated.strength.flank_safety),
        "specific_sliding": limits.worst_sliding(rated.cut.pair),
        "transverse_contact_ratio": rated.cut.pair.eps_alpha,
        "total_contact_ratio": rated.strength.rating.mesh.eps_gamma,
        "mass": rated.mass,
        "feasible": 1.0 * all_met(rated.margins),
    }
    usable = np.asarray(rated.cut.prepared.can_be_rated)
    return {
        name: np.broadcast_to(values, usable.shape)[usable].round(7 if name == "module" else 4)
        for name, values in columns.items()
    }


def survey(problem: Problem, choice: Choice, center_distances: Sequence[CenterDistance]) -> dict[str, Candidates]:
    found = {}
    for index, (mesh, chosen) in enumerate(zip(problem.meshes, choice.pairs, strict=True)):
        own = choice.center_distances[mesh.distance_index]
        # A set was chosen as a whole, so its meshes cannot move alone.
        offered = () if problem.shares_gears(index) else center_distances[mesh.distance_index].distances
        distances, parts = sorted({own, *(offered[i] for i in _spread(len(offered), _MOST_DISTANCES))}), []
        for distance in distances:
            most_rows = _ROWS_AT_THE_CHOSEN_DISTANCE if distance == own else _ROWS_ELSEWHERE
            parts.append(_sample(mesh, chosen, distance, most_rows // (1 + len(mesh.duty.bins) // 20) + 1))
        of_rows = np.repeat(distances, [np.size(part.module) for part in parts])
        columns = _columns(mesh, chosen, listing.joined(parts), center_limits(of_rows, choice.center_distance_class))
        found[mesh.name] = Candidates.model_validate({name: values.tolist() for name, values in columns.items()})
    return found
