"""The order of the stack as variables of a study, and the orders that are worth an exact trial."""

from collections.abc import Iterator, Mapping, Sequence

from transopt.analysis.evaluation import Evaluation
from transopt.config.build.stack_order import order_of
from transopt.frozen import frozen
from transopt.model.problem import Problem
from transopt.model.stack_order import StackOrder
from transopt.search.whole.stack_walk import Walk

FAVOURED = "favoured stack"
_FRONT = "before the first gears"
_NOTHING = "nothing"
_SPACERS = (
    _NOTHING,
    "gap",
    "synchronizer",
    "synchronizer, gap",
    "bearing",
    "synchronizer, bearing",
    "bearing, synchronizer",
    "synchronizer, bearing, synchronizer",
)
_HANDS = {1: "right", -1: "left"}


def _label(problem: Problem, gear_set: int) -> str:
    return problem.stage_of_mesh[problem.gear_sets[gear_set][0]].label


def space(problem: Problem) -> dict[str, Sequence[float | str]]:
    """Each variable with its values. There are none where the stack is not searched."""
    if (freedom := problem.stack_freedom) is None:
        return {}
    sets = range(len(problem.gear_sets))
    spacers = tuple(each for each in _SPACERS if freedom.allows_walls or "bearing" not in each)
    found: dict[str, Sequence[float | str]] = {_FRONT: (_NOTHING, "synchronizer")}
    found |= {f"place [{_label(problem, n)}]": tuple(place + 1.0 for place in sets) for n in sets}
    found |= {f"behind [{_label(problem, n)}]": spacers for n in sets}
    found |= {f"loose [{_label(problem, n)}]": ("driven", "driver") for n in freedom.loose}
    return found | {f"hand [{_label(problem, n)}]": tuple(_HANDS.values()) for n in freedom.hands}


def as_params(problem: Problem, order: StackOrder) -> dict[str, float | str]:
    """The value of each variable of `space`."""
    words = [", ".join(each) or _NOTHING for each in order.spacers]
    found: dict[str, float | str] = {_FRONT: words[0]}
    for place, n in enumerate(order.order, 1):
        own = {"place": float(place), "behind": words[place], "loose": order.loose[n], "hand": _HANDS[order.hands[n]]}
        for variable, value in own.items():
            if isinstance(value, float | str):
                found[f"{variable} [{_label(problem, n)}]"] = value
    return {name: found[name] for name in space(problem)}


def from_params(problem: Problem, params: Mapping[str, object]) -> StackOrder:
    """The inverse of `as_params`. Other variables are passed over, and `reordered` refuses an unusable order."""
    own = order_of(problem)
    if (freedom := problem.stack_freedom) is None:
        return own

    def value(variable: str, gear_set: int) -> str:
        return str(params[f"{variable} [{_label(problem, gear_set)}]"])

    def words(stated: object) -> Iterator[str]:
        return (word for word in str(stated).split(", ") if word != _NOTHING)

    row: list[int | str] = [*words(params[_FRONT])]
    for n in sorted(range(len(problem.gear_sets)), key=lambda n: float(value("place", n))):
        row += [n, *words(value("behind", n))]
    loose, hands = list(own.loose), list(own.hands)
    for n in freedom.loose:
        loose[n] = "driver" if value("loose", n) == "driver" else "driven"
    for n in freedom.hands:
        hands[n] = 1 if value("hand", n) == _HANDS[1] else -1
    return StackOrder(tuple(row), tuple(loose), tuple(hands))


@frozen
class Proposal:
    """Another order for a sized gearbox."""

    name: str  # of the change
    estimate: float  # of the change of the total mass in kg. A single change's has the price of its overloads too
    changed: dict[str, float | str]  # the variables that differ


def proposals(evaluation: Evaluation, most: int) -> list[Proposal]:
    """Usable orders other than the gearbox's own: up to `most` that an estimate favours, then every single change.

    Where the gearbox fails, they are only those that relieve its shafts, whatever they weigh.
    Without shafts there are none: the problem's own order is then the shortest that was found.
    """
    problem = evaluation.problem
    if not (problem.searches_stack and evaluation.shafts):
        return []
    walk, own = Walk(evaluation), as_params(problem, order_of(problem))
    found = [(FAVOURED, change, order) for change, order in walk.promising(most)]
    if evaluation.is_feasible:
        found += walk.single_changes([_label(problem, n) for n in range(len(problem.gear_sets))])
    return [
        Proposal(name, estimate, {key: value for key, value in as_params(problem, order).items() if value != own[key]})
        for name, estimate, order in found
    ]
