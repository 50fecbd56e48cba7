"""The exercises' checks accept the solutions, and reject the slips that students make."""

import itertools
import re
from pathlib import Path

import numpy as np
import pytest
from scipy import special, stats

from course import check, sweep
from course.exercises import EXERCISES

SOLUTIONS = Path(__file__).parents[2] / "notebooks" / "solutions"

# Each is a change to the solution's text.
SLIPS = {
    "log_acceptance": [(" - log_z(proposed) + log_z(theta)", ""), ("- log_z(p", "+ log_z(p")],
    "expected_s": [(" / weights.sum()", ""), ("theta * values", "-theta * values")],
    "row_log_z": [("np.log(2) + ", ""), ("(n - 1)", "n")],
    "effective_size": [(" - log_weights.max()", ""), ("sum() ** 2", "sum()")],
    "has_maximum": [("< observed <", "<= observed <="), ("sample.min() < ", "")],
    "stepping_stones": [(" - np.log(len(sample))", ""), ("sum(logsumexp", "max(logsumexp")],
    "visit_shares": [("log_z - c", "c - log_z"), ("softmax", "np.exp")],
    "first_guess": [("(mean_s[1:] + mean_s[:-1]) / 2", "mean_s[1:]"), ("np.cumsum", "np.array")],
    "chance_of_plus": [("-2 *", "-1 *"), ("sigma**2", "sigma")],
    "expected_mistakes": [(".sum()", ".mean()"), ("np.minimum", "np.maximum")],
    "changes": [("ties[j].sum(),", "ties[j].sum() + 2,"), ("ties[i] @ ties[j]", "0")],
    "tipping_point": [("n - 2", "n - 1"), ("-theta_edges", "theta_edges")],
    "exchange_log_ratio": [("observed - simulated", "simulated - observed"), (" - simulated", "")],
    "roll": [("(1, 7,", "(1, 6,"), ("offered - x", "x - offered"), ("theta[0]", "2 * theta[0]")],
    "log_evidence": [
        (" - np.log(len(thetas))", ""),
        ("- log_z", "+ log_z"),
        ("logsumexp(log_likelihood)", "np.log(np.exp(log_likelihood).sum())"),
    ],
    "savage_dickey": [("sd / width", "width / sd"), (" / 2", "")],
    "log_mirror_odds": [("2 * a", "a"), ("2 * up - 100", "up")],
}


def solution(name):
    text = (SOLUTIONS / f"{EXERCISES[name][0]}.md").read_text("utf-8")
    return re.search(rf"```python\n(def {name}\(.*?)```", text, re.DOTALL)[1]


@pytest.fixture
def verdict(capsys):
    """What check prints for the function that some source defines."""

    def verdict(name, source):
        names = {"np": np, "logsumexp": special.logsumexp, "softmax": special.softmax}
        exec(source, names)
        check(names[name])
        return capsys.readouterr().out

    return verdict


@pytest.mark.parametrize("name", EXERCISES)
def test_the_solution_passes_and_each_slip_gets_a_hint(name, verdict):
    assert verdict(name, solution(name)).startswith("✓")
    for right, wrong in SLIPS[name]:
        said = verdict(name, solution(name).replace(right, wrong))
        assert said.startswith("✗"), wrong
        assert "Hint:" in said


@pytest.mark.parametrize("name", EXERCISES)
@pytest.mark.parametrize(
    ("body", "words"),
    [
        ("return ...", "Your turn"),
        ("pass", "Is a `return` missing?"),
        ("return 1 / 0", "ZeroDivisionError"),
        ("return 1", "✗"),
        ("return np.nan", "✗"),
        ("return 'yes'", "✗"),
        ("return np.zeros((2, 7))", "✗"),
    ],
)
def test_a_check_never_raises(name, body, words, verdict):
    assert words in verdict(name, f"def {name}(*arguments):\n    {body}")


def test_a_check_of_something_else_says_what_it_wants(capsys):
    check(0.5)
    assert "the function itself" in capsys.readouterr().out


def test_the_courses_sweep_draws_from_the_model_and_returns_s():
    def statistic(x):
        return (x[1:] * x[:-1]).sum() + (x[:, 1:] * x[:, :-1]).sum()

    field, rng = np.array([[0.3, 0, -0.4], [0, 0.2, 0]]), np.random.default_rng(1)
    states = np.array(list(itertools.product([-1, 1], repeat=6))).reshape(-1, 2, 3)
    chances = special.softmax([0.25 * statistic(x) + (field * x).sum() for x in states])
    x, counts = states[0].copy(), np.zeros(64)
    for _ in range(5000):
        for _ in range(5):
            s = sweep(x, 0.25, rng, field)
        assert s == statistic(x)
        counts[(states == x).all(axis=(1, 2))] += 1
    assert stats.chisquare(counts, 5000 * chances).pvalue > 0.001
