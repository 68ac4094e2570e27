"""What the study of the whole gearbox minimizes, and how far that lets it look."""

from transopt.analysis.evaluation import Evaluation
from transopt.analysis.mass import total_mass
from transopt.frozen import frozen
from transopt.model.problem import Problem
from transopt.search.judge import Verdict
from transopt.search.state import WEIGHTED_MASS

_SIZINGS_FOR_THE_GEARS_MASS = 20
# A sizing's time grows with the meshes. Where a plan is only a center distance, there are few moves to try.
_SIZINGS_OF_ONE_MESH, _FEWEST_SIZINGS, _MOST_SIZINGS = 600, 40, 140
_FOR_EACH_MESH_WITHOUT_A_PLAN = 15


@frozen
class Objective:
    label: str
    rule: str
    is_total: bool
    reach: float  # gears up to this many times the best one's score may still make a better gearbox
    sizings: int  # that the study spends on improving its first design

    def value(self, evaluation: Evaluation, gears: Verdict) -> float:
        """The weights for grade and pressure angle add the same kilograms to either mass."""
        return total_mass(evaluation) + gears.score - gears.mass if self.is_total else gears.score


def objective_of(problem: Problem) -> Objective:
    stated, meshes = problem.optimizer.gearbox_trials, len(problem.meshes)
    if problem.optimizer.objective == "gear_mass":
        rule = "The lightest gears that hold on the shafts which they lead to, where those hold too."
        return Objective(WEIGHTED_MASS, rule, False, 1 - 1e-9, stated or _SIZINGS_FOR_THE_GEARS_MASS)
    most = _MOST_SIZINGS if problem.needs_a_plan else _FOR_EACH_MESH_WITHOUT_A_PLAN * meshes
    usual = max(min(most, _SIZINGS_OF_ONE_MESH // meshes), _FEWEST_SIZINGS)
    rule = "The lightest gearbox that holds, with its shafts, bearings, synchronizers and wall."
    return Objective("weighted total mass, kg", rule, True, 1.08, stated or usual)
