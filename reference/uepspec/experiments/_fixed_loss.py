"""The channel that always loses the same packets, for experiments under controlled losses."""

from dataclasses import dataclass

import numpy as np

from uepspec.channel.model import LossModel, Scenarios
from uepspec.core.types import BoolArray, FloatArray


@dataclass(frozen=True)
class FixedLoss(LossModel):
    """Repeats `lost` from the first packet on. A forecast for it is one true picture's quality."""

    lost: tuple[bool, ...]

    def distribution(self, packets: int) -> FloatArray:
        """Return the one number that is lost."""
        return np.asarray(np.arange(packets + 1) == self.pattern(packets, 0).sum(), np.float64)

    def pattern(self, packets: int, seed: int) -> BoolArray:
        """Return the one pattern."""
        return np.resize(np.array(self.lost, bool), packets)

    def scenarios(self, packets: int, limit: int = 4096, seed: int = 0) -> Scenarios:
        """Return the one pattern, which is certain."""
        return Scenarios(self.pattern(packets, seed)[None], np.ones(1), exact=True)
