"""ORB-ST: its time and memory grow in proportion to the pixels."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from tools.benchmarks._measure import Line, enlarged, memory_ratio, picture, time_ratio
from uepspec.descriptions import orb

_TIMES = 16
_SLACK = 1.5  # the larger picture no longer fits the processor's cache


def lines() -> Iterator[Line]:
    """Measure the transform and its inverse at 2048² against the same at 512²."""
    small, large = (np.asarray(enlarged(picture(), times), np.float64) for times in (1, _TIMES))
    for name, work in (("ORB-ST", orb.forward), ("ORB-ST's inverse", orb.inverse)):
        yield time_ratio(
            f"{name}, 2048x2048 ({_TIMES} times the pixels)",
            partial(work, large),
            "ours at 512x512",
            partial(work, small),
            target=_TIMES * _SLACK,
        )
    yield memory_ratio(
        f"ORB-ST's memory, 2048x2048 ({_TIMES} times the pixels)",
        partial(orb.forward, large),
        "ours at 512x512",
        partial(orb.forward, small),
        target=_TIMES * _SLACK,
    )
