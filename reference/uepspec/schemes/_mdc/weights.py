"""ORB-ST's weights from what the sender knows of the channel (Yu, section 4.3.2)."""

from uepspec.channel.model import LossModel
from uepspec.core.types import BoolArray
from uepspec.descriptions import orb
from uepspec.schemes._mdc.format import WEIGHT_STEPS

STATISTICS = ("fed-back", "known", "absent")


def choose(statistics: str, ways: int, loss: LossModel, packets: int, seed: int) -> tuple[int, ...]:
    """Return b for each stage, in steps (MDC-13).

    In the column stage of four ways, each twin is a pair of packets, and one of them will do.
    """
    steps = []
    for twin in range(1, ways // 2 + 1):
        if statistics == "absent":
            p, q = 0.0, 1.0
        elif statistics == "known":
            p, q = _counted(loss.pattern(packets, seed)[: packets - packets % ways], twin)
        else:
            p, q = _expected(loss, packets, twin)
        steps.append(int(orb.weights(p, q)[1] * WEIGHT_STEPS + 0.5 + 1e-9))
    return tuple(steps) if any(steps) else ()


def _counted(lost: BoolArray, twin: int) -> tuple[float, float]:
    """Return the shares of pairs with no twin lost and with one, for twins of so many packets."""
    losses = lost.reshape(-1, 2, twin).all(axis=2).sum(axis=1)
    return float((losses == 0).mean()), float((losses == 1).mean())


def _expected(loss: LossModel, packets: int, twin: int) -> tuple[float, float]:
    """Return the chances of the same in the first set."""
    first, second, both = (
        loss.chance_all_lost(packets, range(*ends))
        for ends in ((0, twin), (twin, 2 * twin), (0, 2 * twin))
    )
    q = min(max(first + second - 2 * both, 0.0), 1.0)
    return max(1 - q - both, 0.0), q
