"""The exact optimum of unequal loss protection against the hill climb that the papers use."""

from collections.abc import Iterator

from tools.benchmarks._measure import Line, picture, time_ratio
from uepspec.allocate.optimisers import optimise
from uepspec.channel.models import Exponential
from uepspec.coders.stream import encode


def lines() -> Iterator[Line]:
    """Measure both at the size of Marka and Fowler's experiments."""
    profile, losses = (
        encode(picture(), 349 * 47, raw=True).profile,
        Exponential(0.2).distribution(349),
    )
    assert profile is not None
    yield time_ratio(
        "opt-ulp, 349 packets of 47 bytes",
        lambda: optimise(profile, losses, 47, "opt-ulp"),
        "our ulp",
        lambda: optimise(profile, losses, 47, "ulp"),
        target=1,
    )
