"""The variables of the study of the whole gearbox, and the moves that change them."""

from collections.abc import Iterator, Sequence

from transopt.config.build.stack_order import order_of
from transopt.frozen import frozen
from transopt.search.optuna.rounds import Params, Value
from transopt.search.whole import narrowing, stack_orders
from transopt.search.whole.findings import Tried
from transopt.search.whole.needs import Needs
from transopt.search.whole.settling import Settler

BOLDNESS = "lowered face loads"  # how often the stand-ins were lowered to see whether narrower gears hold
STACK = "stack"


def stiffening(shaft: str) -> str:
    return f"least_diameter [{shaft}]"


@frozen
class Move:
    name: str
    params: Params
    keeps_sizes: bool = True  # that the shafts of its origin asked for
    hopes_for_less_face_load: bool = False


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
        if any(each.gap for each in first.meshes):
            self.bounds[BOLDNESS] = (0.0, 1.0, 2.0, 3.0)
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

    def have_one_stack(self, first: Params, second: Params) -> bool:
        return all(first[name] == second[name] for name in self.of_the_stack)

    def stride(self, params: Params, name: str, places: int) -> Move:
        values = list(self.of_a_plan[name])
        place = min(max(values.index(params[name]) + places, 0), len(values) - 1)
        return Move(f"{name} {places:+d}", params | {name: values[place]})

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

    def other_stacks(self, origin: Tried) -> Iterator[Move]:
        """The orders that the estimate favours. A shaft that was stiffened in the old order starts anew."""
        loosened = {stiffening(name): 0.0 for name in self.sizes}
        for order in origin.findings.orders:
            yield Move(f"{STACK} {list(order.values())}", origin.params | loosened | order, keeps_sizes=False)
