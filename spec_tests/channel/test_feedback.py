import math
import statistics

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from uepspec.channel.feedback import Feedback, error_margin, share_within
from uepspec.channel.traces import Trace, synthetic_trace
from uepspec.core.errors import InputError


def played(rules, lost, delays):
    """The clauses, one packet at a time: each estimate, and each error that counts."""
    known = [delay for delay, gone in zip(delays, lost, strict=True) if not gone]
    usual = statistics.median(known or [0])
    lag = [
        math.ceil((usual if g else d) / rules.spacing) for d, g in zip(delays, lost, strict=True)
    ]
    estimates, errors = [], []
    for now in range(len(lost)):
        start = now - now % int(rules.connection / rules.spacing)
        estimate, waited = rules.initial, False
        for made in range(start, now + 1, rules.interval):
            leaves = made + lag[made - 1]
            if made - start >= rules.batch and leaves <= now and leaves + lag[leaves] <= now:
                waited = True
                estimate = estimate if lost[leaves] else np.mean(lost[made - rules.batch : made])
        estimates.append(estimate)
        if waited and now + rules.batch <= len(lost):
            errors.append(estimate - np.mean(lost[now : now + rules.batch]))
    return estimates, errors


@given(
    st.lists(st.tuples(st.booleans(), st.integers(0, 150)), min_size=1, max_size=80),
    st.builds(Feedback, st.integers(1, 6), st.integers(1, 6), st.just(30), st.integers(30, 1500)),
)
def test_estimates_follow_the_newest_report_that_has_arrived(packets, rules):
    """FB-1, FB-2, FB-3, FB-4"""
    lost, delays = zip(*packets, strict=True)
    estimates, errors = played(rules, lost, delays)
    assert rules.estimates(Trace(lost, delays)) == pytest.approx(estimates)
    if errors:
        assert rules.errors(Trace(lost, delays)) == pytest.approx(errors)
    else:
        with pytest.raises(InputError, match="no batch follows"):
            rules.errors(Trace(lost, delays))


def test_each_connection_starts_from_the_guess():
    """FB-1, FB-3"""
    estimates = Feedback().estimates(Trace([0] * 700, [300] * 700))
    guessing = [*range(50), *range(333, 383), *range(666, 700)]
    assert np.flatnonzero(estimates).tolist() == guessing
    assert set(estimates[guessing]) == {0.3}


def test_errors_behave_as_section_5_4_3_observes():
    """FB-4, FB-5"""
    low, high = synthetic_trace("taiwan"), synthetic_trace("argentina")
    small, large = Feedback(batch=8).errors(low), Feedback(batch=32).errors(low)
    assert share_within(small, 0) > share_within(large, 0)
    assert share_within(small, 0.1) < share_within(large, 0.1)
    assert error_margin(small) < error_margin(Feedback(batch=8).errors(high))


@given(st.lists(st.integers(-8, 8), min_size=1), st.sampled_from([0, 0.25, 0.5, 0.85]))
def test_the_margin_is_the_least_that_holds_more_than_the_share(eighths, share):
    """FB-5"""
    errors = np.array(eighths) / 8
    margin = error_margin(errors, share)
    assert share_within(errors, margin) > share >= np.mean(np.abs(errors) < margin)
    assert error_margin(errors, 1) == np.abs(errors).max()


@pytest.mark.parametrize(
    "rules", [{"batch": 0}, {"interval": 0}, {"spacing": 0}, {"connection": 1}, {"initial": np.nan}]
)
def test_impossible_rules_are_refused(rules):
    """FB-1"""
    with pytest.raises(InputError):
        Feedback(**rules)


@pytest.mark.parametrize("errors", [[], [np.nan]])
def test_a_share_needs_errors(errors):
    """FB-5"""
    with pytest.raises(InputError):
        share_within(errors, 0.1)
