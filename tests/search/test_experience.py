"""What the study of the whole gearbox expects of a move, from trials that are made up here."""

from types import SimpleNamespace

from transopt.search.whole.experience import Experience
from transopt.search.whole.findings import Findings, Tried
from transopt.search.whole.needs import Needs
from transopt.search.whole.variables import Move

ONE_STACK = SimpleNamespace(have_one_stack=lambda *_: True)


def trial(number, origin, move, value, **params):
    findings = Findings(move, origin, Needs(()), 1, 0.0, 0.0, shortfall=0.0)
    return Tried(number, {"a": 90, "b": 1, "c": 1} | params, value, True, findings)


def expected(tried, move, **params):
    best = min(tried, key=lambda each: each.value)
    return Experience(ONE_STACK, tried, best).expected_loss(best, Move(move, best.params | params))


FIRST = trial(0, None, "plan 1", 100)


def test_a_gain_is_followed_up_and_not_undone():
    tried = [FIRST, trial(1, 0, "a up", 98, a=92)]
    assert expected(tried, "a up", a=94) < expected(tried, "b up", b=2) < expected(tried, "a down", a=90)


def test_a_move_that_changed_nothing_comes_after_one_that_is_untried():
    tried = [FIRST, trial(1, 0, "b up", 100, b=2)]
    assert expected(tried, "b up", b=3) > expected(tried, "c up", c=2)


def test_a_failure_is_forgotten_as_the_best_improves():
    failed = [FIRST, trial(1, 0, "b up", 104, b=2)]
    after = [expected([*failed, trial(2, 0, "a up", value, a=92)], "b up", b=2) for value in (99.9, 97, 85)]
    assert after == sorted(after, reverse=True) and after[-1] < after[0] / 20
