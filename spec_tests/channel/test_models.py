import math
from fractions import Fraction
from itertools import groupby

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from uepspec.channel.model import LossModel
from uepspec.channel.models import Exponential, Gilbert, Independent, Queue, parse
from uepspec.core.errors import Error, InputError, LimitError, UnsupportedError
from uepspec.core.random import SplitMix64

KINDS = [Independent(0.2), Exponential(0.2), Gilbert(0.2, 3), Queue(0.2)]

rates = st.sampled_from([0, 1]) | st.floats(0, 1)
seeds = st.integers(0, 2**64 - 1)
models = st.builds(lambda kind, rate: kind.at_rate(rate), st.sampled_from(KINDS), rates)
every_kind = pytest.mark.parametrize("model", KINDS, ids=str)


class Bare(LossModel):
    """Only what a model must give."""

    def distribution(self, packets):
        return Independent(0.5).distribution(packets)

    def pattern(self, packets, seed):
        return Independent(0.5).pattern(packets, seed)


@given(models, st.integers(1, 9))
def test_the_chances_of_all_patterns_add_up_to_the_distribution(model, packets):
    """LOSS-1, LOSS-2, LOSS-3"""
    every = model.scenarios(packets)
    summed = np.bincount(every.lost.sum(axis=1), every.weights, packets + 1)
    assert every.exact
    assert np.all(every.weights > 0)
    assert np.array_equal(every.weights, model.probability(every.lost))
    assert summed == pytest.approx(model.distribution(packets), abs=1e-12)
    assert summed.sum() == pytest.approx(1)


@given(models, st.lists(st.sampled_from("cca."), min_size=1, max_size=8))
@settings(max_examples=120)
def test_the_chance_of_an_event_is_the_sum_over_its_patterns(model, roles):
    """LOSS-2"""
    among, arrived = ([i for i, role in enumerate(roles) if role == r] for r in "ca")
    every = model.scenarios(len(roles))
    counts = every.lost[:, among].sum(axis=1)
    weights = every.weights * ~every.lost[:, arrived].any(axis=1)
    expected = np.bincount(counts, weights, len(among) + 1)
    assert model.lost_among(len(roles), among, arrived) == pytest.approx(expected, abs=1e-12)
    all_lost = every.weights @ (counts == len(among))
    assert model.chance_all_lost(len(roles), among * 2) == pytest.approx(all_lost, abs=1e-12)


@every_kind
def test_patterns_follow_the_distribution(model):
    """LOSS-1, LOSS-3: Kolmogorov's bound at the level 0.1 %, and the last packets' own chance."""
    sample = model.scenarios(60, 16000)
    seen = np.bincount(sample.lost.sum(axis=1), sample.weights, 61)
    assert not sample.exact
    assert np.abs(np.cumsum(seen - model.distribution(60))).max() < 1.95 / math.sqrt(16000)
    both = sample.weights @ sample.lost[:, [57, 59]].all(axis=1)
    assert both == pytest.approx(model.chance_all_lost(60, [57, 59]), abs=0.015)


def test_a_sample_is_seeded_by_the_generators_words():
    """LOSS-3"""
    sample, random = Independent(0.5).scenarios(3, limit=7, seed=9), SplitMix64(9)
    assert np.array_equal(
        sample.lost, [Independent(0.5).pattern(3, random.word()) for _ in range(7)]
    )


@pytest.mark.parametrize("name", ["0.3", "gilbert:0.3,40", "queue:0.3"])
def test_the_distribution_of_8192_packets_is_sound(name):
    """LOSS-1"""
    chances = parse(name).distribution(8192)
    assert chances.min() >= 0
    assert chances.sum() == pytest.approx(1, abs=1e-12)
    assert chances @ np.arange(8193) / 8192 == pytest.approx(0.3, abs=1e-5)


@every_kind
def test_rate_0_loses_nothing(model):
    """LOSS-1"""
    assert model.at_rate(0).distribution(300)[0] == pytest.approx(1, abs=1e-12)
    assert not model.at_rate(0).pattern(300, 1).any()


@pytest.mark.parametrize("model", [Independent(1), Gilbert(1, 1)])
def test_rate_1_loses_all(model):
    """LOSS-4, LOSS-6"""
    assert model.distribution(300)[-1] == 1
    assert model.pattern(300, 1).all()


@pytest.mark.parametrize(("packets", "lost"), [(1, 0), (10, 3), (8192, 2048), (8192, 2500)])
def test_independent_loss_is_binomial(packets, lost):
    """LOSS-4"""
    exact = Fraction(math.comb(packets, lost) * 3 ** (packets - lost), 4**packets)
    assert Independent(0.25).distribution(packets)[lost] == pytest.approx(exact, rel=1e-9, abs=0)


@given(rates, st.integers(1, 40), seeds)
def test_independent_patterns_are_as_the_page_says(rate, packets, seed):
    """LOSS-4"""
    random = SplitMix64(seed)
    expected = [random.uniform() < rate for _ in range(packets)]
    assert Independent(rate).pattern(packets, seed).tolist() == expected


@given(st.floats(0.01, 1), st.integers(1, 40), seeds)
def test_exponential_loss_is_as_the_page_says(rate, packets, seed):
    """LOSS-5"""
    weights = np.array([math.exp(-k / (packets * rate)) for k in range(packets + 1)])
    assert Exponential(rate).distribution(packets) == pytest.approx(weights / weights.sum())
    random = SplitMix64(seed)
    bound = random.uniform() * weights.sum()
    count = next(k for k in range(packets + 1) if weights[: k + 1].sum() > bound)
    words = [random.word() for _ in range(packets)]
    expected = [word in sorted(words)[:count] for word in words]
    assert Exponential(rate).pattern(packets, seed).tolist() == expected


@pytest.mark.parametrize("rate", [0.2, 0.5, 1])
def test_the_true_mean_of_exponential_loss_is_that_of_the_cut_off_law(rate):
    """LOSS-5"""
    limit = rate - 1 / math.expm1(1 / rate)
    assert Exponential(rate).mean_loss(8192) == pytest.approx(limit, abs=1e-4)


def test_gilbert_has_its_mean_loss_and_mean_burst():
    """LOSS-6"""
    patterns = Gilbert(0.1, 3).scenarios(8192, 20).lost
    bursts = [len(list(run)) for row in patterns.tolist() for lost, run in groupby(row) if lost]
    assert patterns.mean() == pytest.approx(0.1, abs=0.005)
    assert np.mean(bursts) == pytest.approx(3, abs=0.1)


@given(st.integers(1, 30), seeds)
def test_gilbert_without_memory_is_independent(packets, seed):
    """LOSS-6"""
    chain, plain = Gilbert(0.75, 4), Independent(0.75)
    assert chain.distribution(packets) == pytest.approx(plain.distribution(packets))
    assert np.array_equal(chain.pattern(packets, seed), plain.pattern(packets, seed))


def test_a_burst_too_short_for_its_rate_is_refused_but_a_sweep_lengthens_it():
    """LOSS-7"""
    with pytest.raises(InputError, match="at least 9, not 3"):
        Gilbert(0.9, 3)
    assert Gilbert(0.1, 3).at_rate(0.9).burst == pytest.approx(9)
    assert Gilbert(0.1, 3).at_rate(0.5) == Gilbert(0.5, 3)
    assert Gilbert(0.9, 9).mean_loss(50) == pytest.approx(0.9)


@given(models)
def test_a_model_is_read_back_from_its_name(model):
    """LOSS-11"""
    assert parse(str(model)) == model
    assert parse(model) is model


@pytest.mark.parametrize(
    ("text", "model"),
    [
        ("0.1", Independent(0.1)),
        (0.1, Independent(0.1)),
        ("1.1%", Independent(0.011)),
        ("-0", Independent(0)),
        ("exponential:2E-1", Exponential(0.2)),
        (" Gilbert : 10 % , 3. ", Gilbert(0.1, 3)),
        ("queue:.05", Queue(0.05)),
    ],
)
def test_models_are_read_as_people_write_them(text, model):
    """LOSS-11"""
    assert str(parse(text)) == str(model)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "no loss model"),
        ("nan", "no loss model"),
        ("poisson:0.1", "like independent:0.1"),
        ("queue", "as in queue:0.05"),
        ("gilbert:0.1", "rate and burst"),
        ("exponential:0,2", "takes its rate"),
        ("10", "from 0 to 1"),
        ("-1%", "from 0 to 1"),
        ("gilbert:0.1,0.5", "mean burst"),
        ("gilbert:0.1,1e999", "finite"),
        (math.nan, "from 0 to 1"),
        (None, "from 0 to 1"),
    ],
)
def test_what_is_no_model_is_refused_by_its_cause(text, cause):
    """LOSS-1, LOSS-11"""
    with pytest.raises(InputError, match=cause):
        parse(text)


@given(
    st.sampled_from(["", "gilbert:", "queue:", "exponential:"]), st.text("0159.,%e-: ", max_size=7)
)
@settings(max_examples=200)
def test_any_text_gives_a_sound_model_or_a_refusal(name, rest):
    """LOSS-11"""
    try:
        model = parse(name + rest)
    except Error:
        return
    assert model.distribution(30).sum() == pytest.approx(1)


@every_kind
def test_bad_arguments_are_refused(model):
    """LOSS-1, LOSS-2, LOSS-3"""
    for call in (
        lambda: model.distribution(0),
        lambda: model.pattern(8193, 0),
        lambda: model.pattern(4, -1),
        lambda: model.at_rate(math.inf),
        lambda: model.probability(True),
        lambda: model.chance_all_lost(4, [4]),
        lambda: model.lost_among(4, [1], [1]),
        lambda: model.scenarios(4, 0),
    ):
        with pytest.raises(InputError):
            call()
    with pytest.raises(LimitError):
        model.scenarios(100, 2**40)


def test_a_model_with_only_a_distribution_and_patterns_is_sampled():
    """LOSS-3"""
    assert not Bare().scenarios(2, 50).exact
    assert Bare().chance_all_lost(5, [0, 3]) == pytest.approx(0.25, abs=0.02)
    with pytest.raises(UnsupportedError):
        Bare().probability([True])
    with pytest.raises(UnsupportedError):
        Bare().at_rate(0.1)
