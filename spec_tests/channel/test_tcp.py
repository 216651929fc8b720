import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from uepspec.channel import tcp
from uepspec.channel.models import Independent
from uepspec.channel.traces import Trace
from uepspec.core.errors import InputError


def over_tcp(trace, packets, start=0, interval=30):
    return tcp.over_tcp(trace, packets, start, interval)


def over_udp(trace, packets, start=0, interval=30):
    return tcp.over_udp(trace, packets, start, interval)


def losing(*lost, trip=100):
    return Trace(np.isin(np.arange(200), lost), np.full(200, trip))


def test_udp_sends_each_packet_once_and_the_trace_runs_round():
    """TCP-1, TCP-2"""
    delivery = over_udp(Trace([0, 1, 0], [100, 0, 80]), 4, start=2, interval=10)
    assert (delivery.times.tolist(), delivery.transmissions) == ([40, 60, np.inf, 70], 4)


def test_slow_start_doubles_the_window_in_each_round_trip():
    """TCP-3, TCP-4, TCP-6"""
    delivery = over_tcp(losing(), 30, interval=0)
    assert delivery.times.tolist() == [150] * 2 + [250] * 4 + [350] * 8 + [450] * 16
    assert delivery.transmissions == 31


def test_a_slow_application_sets_the_pace():
    """TCP-4"""
    assert over_tcp(losing(), 3, interval=2000).times.tolist() == [150, 2050, 4050]


def test_one_loss_costs_one_round_trip_and_halves_the_window():
    """TCP-6, TCP-7: packet 6 starts the round of eight, and is sent again at 400 ms."""
    delivery = over_tcp(losing(7), 40, interval=0)
    assert delivery.transmissions == 42
    assert delivery.times[5:7].tolist() == [250, 450]
    _, rounds = np.unique(delivery.times, return_counts=True)
    assert rounds[3:6].tolist() == [4, 5, 6]


def test_time_outs_double():
    """TCP-3, TCP-8"""
    assert over_tcp(losing(0, 1), 1).times.tolist() == [1000 + 2000 + 150]
    assert over_tcp(losing(1, 2, 3), 1).times.tolist() == [100 + 1000 + 2000 + 4000 + 50]
    assert over_tcp(losing(1, trip=1000), 1).times.tolist() == [1000 + 3000 + 500]


def test_a_quick_packet_does_not_overtake_a_slow_one():
    """TCP-5"""
    assert over_tcp(Trace([0, 0, 0], [100, 400, 20]), 2, interval=0).times.tolist() == [300, 300]


def test_a_dead_path_is_given_up():
    """TCP-4, TCP-8"""
    assert over_tcp(Trace([1]), 2).times.tolist() == [np.inf, np.inf]
    waits = 1 + 2 + 4 + 8 + 16 + 32 + 8 * 60
    assert over_tcp(losing(*range(1, 15)), 1).times.tolist() == [150 + 1000 * waits]
    assert over_tcp(losing(*range(1, 16)), 1).times.tolist() == [np.inf]


@given(st.lists(st.none() | st.integers(0, 3000), max_size=12), st.integers(1, 40))
def test_everything_arrives_in_order_and_never_before_it_could(trips, packets):
    """TCP-3, TCP-5"""
    trips = [*trips, 100, 100]
    trace = Trace([trip is None for trip in trips], [trip or 0 for trip in trips])
    delivery = over_tcp(trace, packets)
    assert np.isfinite(delivery.times).all()
    assert (np.diff(delivery.times) >= 0).all()
    assert (delivery.times >= 30 * np.arange(packets)).all()
    assert delivery.transmissions > packets


def test_the_throughput_follows_the_square_root_law():
    """TCP-6, TCP-7: a saw-tooth of n packets takes √(2n / 3) round trips, and two to recover."""
    for period in (100, 400):
        trace = Trace(np.arange(period) == period - 1, np.full(period, 100))
        times = over_tcp(trace, 8000, interval=0).times
        rounds = (times[-1] - times[3999]) / 100 / (4000 / period)
        assert rounds == pytest.approx((2 * period / 3) ** 0.5 + 2, abs=1)


def test_more_loss_takes_longer():
    """TCP-7, TCP-8"""
    traces = [Trace(Independent(p).pattern(2000, 1), np.full(2000, 300)) for p in (0, 0.05, 0.3)]
    ends = [over_tcp(trace, 200).times[-1] for trace in traces]
    assert ends == sorted(set(ends))


@pytest.mark.parametrize("deliver", [over_tcp, over_udp])
@pytest.mark.parametrize(
    "arguments",
    [(Trace([0]), 1), (losing(), 0), (losing(), 1, 200), (losing(), 1, 0, -1), (losing(), 9000)],
)
def test_what_cannot_be_timed_is_refused(deliver, arguments):
    """TCP-1"""
    with pytest.raises(InputError):
        deliver(*arguments)
