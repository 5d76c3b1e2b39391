"""The arithmetic under the prices."""

import pytest

from semrules._schedule.problem import Initial, Step
from semrules._schedule.spells import after, hourly_cost

np = pytest.importorskip("numpy")
uplift = pytest.importorskip("semrules._schedule.uplift", exc_type=ImportError)


@pytest.mark.parametrize(("level", "cost"), [(0, 0), (30, 1200), (80, 2000 + 1800), (-20, -600)])
def test_cost_is_the_area_from_zero(level, cost):
    assert hourly_cost([Step(0, 30), Step(50, 40), Step(100, 60)], level) == cost


@pytest.mark.parametrize(
    ("before", "on", "expected"),
    [
        ((True, 5), "111", (True, 8)),
        ((True, None), "111", (True, None)),
        ((False, None), "111", (True, 3)),
        ((True, 5), "101", (True, 1)),
        ((True, None), "100", (False, 2)),
        ((False, 2), "000", (False, 5)),
    ],
)
def test_time_on_or_off_runs_on_only_while_unbroken(before, on, expected):
    found = after(Initial(*before, None), [digit == "1" for digit in on], 7)
    assert (found.on, found.periods, found.level) == (*expected, 7)
    assert found.known_periods == (found.periods or len(on))


def projected(point, rows, needs):
    """The nearest point with rows @ x >= needs, by Hildreth's method, which shares nothing with HiGHS."""
    point, pulls = point.copy(), np.zeros(len(rows))
    for _ in range(20_000):
        before = pulls.copy()
        for index, row in enumerate(rows):
            change = max((needs[index] - row @ point) / (row @ row), -pulls[index])
            pulls[index] += change
            point += change * row
        if np.abs(pulls - before).max() < 1e-13:
            break
    return point


@pytest.mark.parametrize("seed", range(20))
def test_uplift_agrees_with_another_method(seed):
    random = np.random.default_rng(seed)
    mwh = random.uniform(1, 200, (4, 12)) * (random.random((4, 12)) < 0.5)
    mwh[range(4), range(4)] = 50
    amounts, total = random.uniform(-2000, 20_000, 4), mwh.sum(axis=0)
    shortfalls = [uplift.Shortfall(list(row), amount) for row, amount in zip(mwh, amounts, strict=True)]
    alpha, most = random.choice([0, 0.05, 0.3]), uplift.least_payment(total, shortfalls) * random.choice([1.1, 6])
    found = uplift.best_uplift(total, shortfalls, payment_weight=alpha, square_weight=0.7, most=most)
    rows, needs = np.vstack([mwh, np.eye(12), -total]), np.concatenate([amounts, np.zeros(12), [-most]])
    assert found == pytest.approx(projected(-alpha * total / 1.4, rows, needs), abs=1e-6)
