"""What a loss model is: a law for the number of packets lost, and seeded patterns that obey it."""

from abc import ABC, abstractmethod

from uepspec.core.types import BoolArray, FloatArray

__all__ = ["LossModel"]


class LossModel(ABC):
    """A channel that loses whole packets. `str` of one is its name on the command line."""

    @abstractmethod
    def distribution(self, packets: int) -> FloatArray:
        """Return the chance of losing exactly 0, 1, …, `packets` of so many packets."""

    @abstractmethod
    def pattern(self, packets: int, seed: int) -> BoolArray:
        """Draw which of so many consecutive packets are lost: true means lost."""
