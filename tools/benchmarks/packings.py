"""The planning of the four packings, against the times that Yu (2004) reports."""

import time
from collections.abc import Iterator

from tools.benchmarks._measure import Line, picture
from uepspec.channel.models import Independent
from uepspec.schemes.code_blocks import BlockScheme, HUep, PUep, SUep
from uepspec.schemes.scheme import Budget


def lines() -> Iterator[Line]:
    """Time the whole plan for a coded picture: every cut that is tried, and its packing."""
    for scheme, packets, peer, allowed in (
        (HUep(), 8, "the thesis's 0.1 s", 0.1),
        (HUep(), 30, "the thesis's 0.1 s", 0.1),  # 0.5 bpp
        (SUep(), 8, "5 s (thesis: 5 min)", 5.0),
        (PUep(), 8, "5 s (thesis: 2 h)", 5.0),
    ):
        work = f"{scheme.name} plans 512x512 in {packets} packets of 548 bytes"
        yield Line(work, peer, _seconds(scheme, Budget(packets, 548)), allowed, target=1)


def _seconds(scheme: BlockScheme, budget: Budget) -> float:
    coded, times = scheme._code(picture(), budget, None), []
    for _ in range(3):
        start = time.process_time()
        scheme._plan(coded, Independent(0.2))
        times.append(time.process_time() - start)
    return min(times)
