from collections import Counter
from itertools import groupby, product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from uepspec.channel.models import Gilbert
from uepspec.channel.traces import MAX_LENGTH, SYNTHETIC_PATHS, Trace, synthetic_trace
from uepspec.core.errors import InputError, LimitError
from uepspec.core.random import SplitMix64

fates = st.lists(st.booleans(), min_size=1, max_size=40)


def windows(lost, packets):
    return [tuple(lost[(s + j) % len(lost)] for j in range(packets)) for s in range(len(lost))]


@given(fates)
def test_bursts_are_the_runs_of_losses(lost):
    """TRACE-1, TRACE-2"""
    trace = Trace(lost)
    assert trace.bursts.tolist() == [len(list(run)) for gone, run in groupby(lost) if gone]
    assert (trace.sent, trace.loss_rate) == (len(lost), sum(lost) / len(lost))


def test_only_a_set_that_is_wholly_lost_fails():
    """TRACE-3"""
    trace = Trace([0, 1, 1, 0, 1, 1, 1, 1, 1])
    assert [trace.unrecoverable(i) for i in (1, 2, 3, 4, 5)] == [7 / 9, 2 / 4, 1 / 3, 1 / 2, 0]
    assert trace.interleaving_factor() == 5
    assert trace.interleaving_factor(0.5) == 3
    assert Trace([1] * 100).interleaving_factor() is None


def test_the_fit_finds_the_chain_that_drew_the_trace():
    """TRACE-4"""
    fitted = Trace(np.concatenate([Gilbert(0.2, 4).pattern(8000, s) for s in range(8)])).fit()
    assert fitted.rate == pytest.approx(0.2, abs=0.01)
    assert fitted.burst == pytest.approx(4, abs=0.2)


def test_every_trace_has_a_fit_with_its_loss_rate():
    """TRACE-4"""
    for lost in (bits for n in range(1, 7) for bits in product((0, 1), repeat=n)):
        assert Trace(lost).fit().mean_loss(5) == pytest.approx(np.mean(lost))
    assert Trace([1, 0, 0, 1, 1]).fit().burst == 3


@given(fates, st.integers(1, 11), st.integers(0, 2**64 - 1))
def test_as_a_model_a_trace_gives_each_window_equally(lost, packets, seed):
    """TRACE-5"""
    trace, every = Trace(lost), windows(lost, packets)
    shares = {window: count / len(lost) for window, count in Counter(every).items()}
    counts = np.bincount(np.sum(every, axis=1), minlength=packets + 1)
    assert trace.distribution(packets) == pytest.approx(counts / len(lost))
    assert tuple(trace.pattern(packets, seed)) == every[SplitMix64(seed).below(len(lost))]
    scenarios = trace.scenarios(packets)
    assert scenarios.exact
    assert dict(zip(map(tuple, scenarios.lost), scenarios.weights, strict=True)) == shares
    assert trace.probability(list(shares)).tolist() == list(shares.values())
    both = np.mean([window[0] and window[-1] for window in every])
    assert trace.chance_all_lost(packets, [0, packets - 1]) == pytest.approx(both)
    counts = [sum(window[1::2]) for window in every if not window[0]]
    spared = np.bincount(np.array(counts, int), minlength=packets // 2 + 1) / len(lost)
    assert trace.lost_among(packets, range(1, packets, 2), [0]) == pytest.approx(spared)


@pytest.mark.parametrize("packets", [64, 2000])
def test_too_many_windows_are_sampled(packets):
    """TRACE-5"""
    scenarios = synthetic_trace("thailand").scenarios(packets, 200)
    assert not scenarios.exact
    assert scenarios.lost.mean() == pytest.approx(0.15, abs=0.02)


@pytest.mark.parametrize(("path", "factor"), [("taiwan", 2), ("thailand", 2), ("argentina", 4)])
def test_synthetic_paths_have_the_figures_of_the_thesis_and_say_what_they_are(path, factor):
    """TRACE-6"""
    trace, (rate, delay) = synthetic_trace(path), SYNTHETIC_PATHS[path]
    assert trace.loss_rate == pytest.approx(rate, abs=0.005)
    assert trace.known_delays.mean() == pytest.approx(delay, abs=1)
    assert trace.interleaving_factor() == factor
    assert "synthetic" in trace.notes[0]
    hours = list(trace.split(2000))
    assert len(hours) == 24
    assert hours[12].loss_rate > 2 * hours[0].loss_rate


@pytest.mark.parametrize(
    "arguments",
    [([],), ([2],), ([[0]],), (["x"],), ([0], [1, 2]), ([0], [-1]), ([0], [np.inf]), ([np.nan],)],
)
def test_what_is_no_trace_is_refused(arguments):
    """TRACE-1"""
    with pytest.raises(InputError):
        Trace(*arguments)


def test_a_trace_is_bounded_and_a_lost_packet_has_no_delay():
    """TRACE-1"""
    with pytest.raises(LimitError):
        Trace(np.zeros(MAX_LENGTH + 1, bool))
    trace = Trace([0, 1], [5, 7], "lab")
    assert trace.known_delays.tolist() == [5]
    assert (str(trace), repr(trace)) == ("trace:lab", "Trace(lab, 1 of 2 lost)")
