"""Links: every setting goes into one and comes out, old ones open, and bad values fall back."""

import json
from urllib.parse import parse_qsl

import pytest
from hypothesis import given
from hypothesis import strategies as st

import wl_explorer as wl
from wl_explorer.app.links import Link, model_query, settings_query
from wl_explorer.app.seat import Seat
from wl_explorer.app.views.comparison import new_race
from wl_explorer.app.visit import Visit
from wl_explorer.families.model import values_now

# As the first release wrote them. Never edit these: they stand for links that people have kept.
KEPT = [
    "example=image&view=explore&rows=32&cols=48&true_theta=0.44&sigma=0.75&picture=face&data_seed=7"
    "&preset=paper&seed=3&max_iterations=5000&d=30&h=0.02&gamma0=0.5&particles=grid&start=pilot"
    "&update=one-component&proposal=gaussian&draws=900&burn_in=10&thin=2&final_sweeps=2"
    "&precision=auto&estimator=pooled&speed=100&tab=four-steps",
    "example=network&view=compare&terms=edges,gwesp:0.2&true_theta=-2,0.35&nodes=9&prior=normal:0,3"
    "&data_seed=2&rivals=abc,younes&theta0=-1.5,0&seed=4&d=50&tolerance=0.7&auxiliary_sweeps=5"
    "&speed=max&tab=details",
    "example=ising&view=study&rows=8&cols=8&true_theta=0.2&data_seed=1&methods=exact,moller"
    "&repeats=20&vary=prior&seed=9",
]


def opened(text):
    visit = Visit(dict(parse_qsl(text, keep_blank_values=True)), Seat())
    visit.close()
    return visit


def notices(visit):
    return json.loads(visit.shown.screen.words["text/trouble"])


def settings(owner):
    return values_now(owner, set(owner.param) - {"name", "model"})


@pytest.mark.parametrize("text", KEPT)
def test_a_kept_link_opens_whole(text):
    visit = opened(text)
    assert visit.query().items() >= dict(parse_qsl(text)).items()
    assert notices(visit).count("link") == 0


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("", "rows=32&d=50&particles=grid&start=zero&speed=auto"),
        ("example=image&theme=dark&tab=traces", "rows=32&d=50&particles=grid&start=zero"),
        ("example=network", "d=100&particles=pilot&start=zero"),
        # A link that names a setting has always meant the library's defaults for the rest.
        ("true_theta=0.3", "rows=64&d=20&particles=pilot&start=pilot&estimator=kernel"),
        ("example=network&seed=2", "d=100&particles=pilot&start=pilot"),
        ("experiment=wide-h", "rows=64&d=20&particles=pilot&start=pilot"),
        ("view=compare", "rows=64&d=20&speed=max"),
    ],
)
def test_an_example_opens_knowing_nothing_unless_the_link_names_a_setting(text, expected):
    assert opened(text).query().items() >= dict(parse_qsl(expected)).items()


@given(
    st.floats(0, 1),
    st.none() | st.floats(1e-6, 1e3),
    st.integers(0, 2**63 - 1),
    st.sampled_from(["tuned", "paper"]),
    st.sampled_from(["kernel", "pooled"]),
)
def test_any_settings_come_back_exactly(theta, h, seed, preset, estimator):
    model = wl.NoisyImage(rows=3, cols=4, true_theta=theta, seed=seed)
    sampler = wl.WangLandau(model, preset=preset, h=h, estimator=estimator, seed=seed // 3)
    link = Link(model_query("image", model) | settings_query(sampler))
    again = wl.WangLandau(link.model("image"))
    link.set(again)
    assert (settings(again.model), settings(again), link.notices) == (
        settings(model),
        settings(sampler),
        [],
    )


def test_terms_with_commas_in_brackets_come_back():
    model = wl.Network(terms='edges + degree(c(1, 3)) + absdiff("wealth", pow=2) + gwesp:0.5')
    link = Link(model_query("network", model))
    assert (link.model("network").terms, link.notices) == (model.terms, [])


def test_no_rival_ticked_is_not_the_default():
    race = new_race(wl.NoisyImage())
    Link(settings_query(new_race(wl.NoisyImage(), rivals=[]))).set(race)
    assert race.rivals == []


@pytest.mark.parametrize(
    ("start", "key", "value"),
    [
        ("example=ising", "d", "1"),
        ("example=ising", "d", "2.5"),
        ("example=ising", "h", "nan"),
        ("example=ising", "gamma0", "auto"),
        ("example=ising", "rows", "9999"),
        ("example=ising", "true_theta", "<b>"),
        ("example=ising", "preset", "fast"),
        ("example=ising", "tab", "pairs"),
        ("example=ising", "speed", "7"),
        ("example=ising", "data_seed", "9" * 5000),
        ("example=network", "terms", "edges,stars"),
        ("example=network", "true_theta", "1,2"),
        ("example=network", "nodes", "7"),
        ("example=network", "prior", "normal:0,-1"),
        ("view=compare", "theta0", "2"),
        ("view=compare", "rivals", "magic"),
        ("view=study", "repeats", "0"),
    ],
)
def test_a_bad_value_falls_back_with_a_notice_and_spoils_no_other(start, key, value):
    visit = opened(f"{start}&seed=5&{key}={value}")
    assert visit.query() == opened(f"{start}&seed=5").query()
    assert key in notices(visit)
    assert "<b>”" not in notices(visit)


def test_a_link_made_on_uploaded_data_says_that_they_are_missing():
    query = model_query("ising", wl.Ising(data=[[1, 1], [1, -1]]))
    assert "uploaded data" in notices(opened(f"data={query['data']}"))
