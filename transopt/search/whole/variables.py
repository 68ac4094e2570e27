"""The variables of the study of the whole gearbox, and the moves that change them."""

from collections.abc import Iterator, Sequence

from transopt.config.build.stack_order import order_of
from transopt.frozen import frozen
from transopt.search.optuna.rounds import Params, Value
from transopt.search.whole import narrowing, stack_orders
from transopt.search.whole.findings import Tried
from transopt.search.whole.needs import Needs
from transopt.search.whole.settling import Settler

LOWERED = "lowered face loads"  # whose stand-ins were last lowered, to see whether narrower gears hold
ANOTHER_PLAN = "another plan"
_NO_MESH, AS_MEASURED, ALL_MESHES = "none", "as measured", "all"


def stiffening(shaft: str) -> str:
    return f"least_diameter [{shaft}]"


def family(move: str) -> str:
    return move.partition(":")[0]


@frozen
class Move:
    name: str  # that all like it share. What stands before a colon names their family
    params: Params
    keeps_sizes: bool = True  # that the shafts of its origin asked for
    lowers: str = _NO_MESH  # a value of LOWERED
    doubt: float = 0.0  # the loss that is expected of it, in percent
    is_a_detail: bool = False  # that gains little, and is lost again when the plan or the stack changes

    @property
    def family(self) -> str:
        return family(self.name)


class Variables:
    """A plan's variables, the stack's, and those that bound shafts and teeth."""

    def __init__(self, settler: Settler, first: Needs, best: Params) -> None:
        """`best` is the first plan. That of `--exact` names teeth where other plans name a step of ratio."""
        problem, plans = settler.stated, settler.plans
        self.of_a_plan = {name: own if best[name] in own else (best[name], *own) for name, own in plans.space.items()}
        self.distances = plans.axes_of_distances
        self.of_the_stack = stack_orders.space(problem)
        names = (shaft.name for shaft in problem.shafts if shaft.name not in problem.held_shafts | problem.pins)
        offered = {name: problem.shafting.diameters(name) for name in names if problem.shafting}
        self.sizes = {name: sizes for name, sizes in offered.items() if len(sizes) > 1}
        self.bounds: dict[str, Sequence[Value]] = {stiffening(name): (0.0, *own) for name, own in self.sizes.items()}
        if settler.objective.is_total:
            self.bounds |= narrowing.space(problem)
        self._labels = [problem.stage_of_mesh[index].label for index in range(len(problem.meshes))]
        if rated := dict.fromkeys(label for label, each in zip(self._labels, first.meshes, strict=True) if each.gap):
            self.bounds[LOWERED] = (_NO_MESH, AS_MEASURED, ALL_MESHES, *rated)
        self.unbounded = {name: values[0] for name, values in self.bounds.items()}
        self._first_order = stack_orders.as_params(problem, order_of(problem)) if self.of_the_stack else {}

    @property
    def space(self) -> dict[str, Sequence[Value]]:
        return {**self.of_a_plan, **self.of_the_stack, **self.bounds}

    @property
    def besides_distances(self) -> list[str]:
        return [name for name in self.of_a_plan if name not in self.distances]

    def start(self, plan: Params) -> Params:
        return plan | self._first_order | self.unbounded

    def stiffened(self, params: Params) -> tuple[tuple[str, float], ...]:
        return tuple((name, params[stiffening(name)]) for name in self.sizes)

    def lowered(self, move: Move) -> list[bool]:
        """By mesh: whether the move lowers its stand-in."""
        return [move.lowers in (ALL_MESHES, label) for label in self._labels]

    def have_one_stack(self, first: Params, second: Params) -> bool:
        return all(first[name] == second[name] for name in self.of_the_stack)

    def stride(self, params: Params, name: str, places: int) -> Move:
        values = list(self.of_a_plan[name])
        place = min(max(values.index(params[name]) + places, 0), len(values) - 1)
        return Move(f"{name} {'up' if places > 0 else 'down'}", params | {name: values[place]})

    def strides(self, params: Params, names: Sequence[str], lengths: Sequence[int]) -> Iterator[Move]:
        return (self.stride(params, name, sign * each) for each in lengths for name in names for sign in (1, -1))

    def roomiest(self, params: Params) -> Move:
        return Move("greatest center distances", params | {name: max(self.of_a_plan[name]) for name in self.distances})

    def thicker(self, origin: Tried, factor: float) -> Params:
        """The least diameters that thicken each soft shaft by this factor, where there is such a size."""
        diameters = dict(origin.findings.diameters)
        soft = (shaft for shaft in origin.findings.soft_shafts if shaft in self.sizes)
        sizes = {shaft: [size for size in self.sizes[shaft] if size >= factor * diameters[shaft]] for shaft in soft}
        return {stiffening(shaft): thicker[0] for shaft, thicker in sizes.items() if thicker}

    def other_stacks(self, origin: Tried, source: Tried) -> Iterator[tuple[Move, float]]:
        """The orders that a trial of the same stack proposes, each with its estimate.

        A shaft that was stiffened in the old order starts anew.
        """
        loosened = {stiffening(name): 0.0 for name in self.sizes}
        for each in source.findings.orders:
            yield Move(each.name, origin.params | loosened | each.changed, keeps_sizes=False), each.estimate
