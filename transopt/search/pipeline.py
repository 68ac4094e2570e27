"""From a problem to a design: a start inside the ranges of validity, the studies, and the final check."""

from dataclasses import field, fields, replace
from typing import Any

from transopt.errors import InputError, NoFeasibleDesignError
from transopt.frozen import frozen
from transopt.model.mesh import Grids
from transopt.model.problem import Problem
from transopt.model.ratios import listed_teeth
from transopt.results import records
from transopt.results.exploration import Exploration
from transopt.search.bounds.statement import with_bound
from transopt.search.candidates.survey import survey
from transopt.search.course import Course, Decided, Start
from transopt.search.final_check import final_check
from transopt.search.given_housing import GivenHousing
from transopt.search.optuna.run_studies import Studies
from transopt.search.plans.study import Plans, plans_as_stated
from transopt.search.reducers.drawn_shell import DrawnShell
from transopt.search.waivers import OUTSIDE_THE_RANGES, strictest, with_fewest_waivers

_ASSUMED_ALLOWANCES = "the shafts do not suit the allowances of step 8, so the design has those that the search assumed"


@frozen
class Result:
    design: records.Design
    exploration: Exploration
    points: list[records.Design] = field(default_factory=list)  # of the Pareto front


def require_pinned(problem: Problem) -> None:
    """Raises InputError for each variable that has several values. Backlash may stay open: step 8 then chooses it."""
    faults = [
        "search.center_distance: check needs one value" for each in problem.center_distances if len(each.distances) > 1
    ]
    for stage in problem.stages:
        mesh = problem.meshes[stage.meshes[0]]
        grids: dict[str, Any] = {grid.name: getattr(mesh.grids, grid.name) for grid in fields(Grids)}
        grids["teeth"] = listed_teeth(problem, stage)
        if stage.meshes[0] != problem.gear_sets[problem.set_of_mesh[stage.meshes[0]]][0] and not stage.idler:
            del grids["profile_shift"]  # it follows from the gear that the mesh shares
        if stage.idler:
            grids |= {
                f"idler.{name}": getattr(stage.idler, name)
                for name in ("teeth", "profile_shift", "driven_profile_shift")
            }
        if stage.planetary:
            grids["planets"] = stage.planetary.planets
        still_open = (name for name, values in grids.items() if len(values) != 1)
        faults += (f"{mesh.key}.{name}: check needs one value; use run to search" for name in still_open)
    if problem.searches_stack:
        faults.append('housing.stack: check needs a stated or "derived" stack; use run to search')
    if problem.reducer and problem.reducer.arrangement == "folded" and len(problem.reducer.fold_angle) > 1:
        faults.append("reducer.fold_angle: check needs one value")
    if faults:
        raise InputError(faults)


def _course(problem: Problem, studies: Studies, is_exact: bool = False) -> Course[Any]:
    return DrawnShell(problem, studies) if problem.reducer else GivenHousing(problem, studies, is_exact)


def _start_inside_the_ranges(problem: Problem, course: Course[Start]) -> tuple[Start, tuple[str, ...]]:
    """Where no design keeps every range of validity, the start leaves as few as it can, and comes with a warning."""
    plans = Plans(problem, strictest(problem))
    try:
        return course.start(plans), ()
    except NoFeasibleDesignError:
        if (free := plans.without_ranges()) is None:
            raise
    start = course.start(free)
    tighter = with_fewest_waivers(
        problem,
        start,
        course.pairs(start),
        lambda waivers: course.restart(start, Plans(problem, waivers, plans.tables)),
    )
    return tighter, (OUTSIDE_THE_RANGES,)


def _checked(problem: Problem, decided: Decided, studies: Studies) -> Result:
    studies.report("final check", 0.0)
    of_the_search = {"steps": studies.records(), "seed": problem.optimizer.seed, **decided.figures}
    design = final_check(problem, decided.choice, decided.warnings)
    if decided.fallback and not design.feasible:
        design = final_check(problem, decided.fallback, (*decided.warnings, _ASSUMED_ALLOWANCES))
    design = design.model_copy(update=of_the_search)
    candidates = survey(decided.surveyed, decided.choice, problem.center_distances)
    return Result(design, Exploration(trials=studies.trials(), candidates=candidates), decided.points)


def optimize(problem: Problem, studies: Studies, is_exact: bool = False) -> Result:
    """Raises NoFeasibleDesignError, naming what blocks."""
    course = _course(problem, studies, is_exact)
    start, warnings = _start_inside_the_ranges(problem, course)
    decided = course.decide(start)
    result = _checked(problem, replace(decided, warnings=warnings + decided.warnings), studies)
    if not result.design.feasible:
        broken = result.design.broken_limits
        raise NoFeasibleDesignError(f"the final check refused the search's design: {each}" for each in broken)
    return replace(result, design=with_bound(problem, result.design, decided.proof))


def check_pinned(problem: Problem, studies: Studies) -> Result:
    """The same studies, each with the one trial that the config leaves it. The design may be infeasible."""
    return _checked(problem, _course(problem, studies).as_pinned(plans_as_stated(problem)), studies)
