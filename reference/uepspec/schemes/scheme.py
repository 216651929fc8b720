"""What a scheme is: a frozen dataclass of options that turns a picture into payloads and back.

A scheme never sees an envelope. `uepspec.schemes.transfer` seals its payloads into packets,
and hands it those that arrive whole.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, ClassVar, TypeVar

from numpy.typing import ArrayLike

from uepspec.channel.model import LossModel
from uepspec.core import limits
from uepspec.core._rates import size_at
from uepspec.core.errors import InputError
from uepspec.core.image import Image
from uepspec.core.types import Progress

__all__ = [
    "Budget",
    "Forecast",
    "Incoming",
    "Outgoing",
    "Reception",
    "Salvage",
    "Scheme",
    "fit_budget",
    "option",
]

_T = TypeVar("_T")

_DEFAULT_PACKETS = 64
_DATAGRAM_PAYLOAD = 1400  # with the envelope, UDP and IPv6, this fits an Ethernet frame


@dataclass(frozen=True)
class Budget:
    """So many packets, each with a payload of so many bytes."""

    packets: int
    payload: int

    def __post_init__(self) -> None:
        object.__setattr__(self, "packets", limits.check_packets(self.packets))
        object.__setattr__(self, "payload", limits.check_payload(self.payload))

    @property
    def size(self) -> int:
        """The bytes in all payloads together."""
        return self.packets * self.payload


@dataclass(frozen=True)
class Forecast:
    """What the receiver can expect on one channel. No picture counts as flat mid-grey.

    `failure_probability` is the chance of ending below the floor for the ULP family, and of
    no picture for the other schemes. `exact` is false if loss patterns had to be sampled.
    """

    expected_psnr: float
    expected_mse: float
    mse_deviation: float
    failure_probability: float
    exact: bool = True


@dataclass(frozen=True)
class Outgoing:
    """What a scheme sends.

    `starts` is each envelope's 16-bit word for the receiver to start from. `forecast` predicts
    the result on any channel, planned for or not. `details` holds further figures as JSON
    values, and `notes` sentences that the user should see.
    """

    payloads: tuple[bytes, ...]
    starts: tuple[int, ...]
    forecast: Callable[[LossModel], Forecast]
    details: Mapping[str, Any] = field(default_factory=dict)
    notes: tuple[str, ...] = ()


@dataclass(frozen=True)
class Incoming:
    """What arrived: a place for each packet sent, None if it was lost. At least one is there."""

    payloads: tuple[bytes | None, ...]
    starts: tuple[int | None, ...]

    @property
    def arrived(self) -> dict[int, tuple[int, bytes]]:
        """The start word and payload of each packet that is there, by its index."""
        return {
            index: (start, payload)
            for index, (start, payload) in enumerate(zip(self.starts, self.payloads, strict=True))
            if start is not None and payload is not None
        }


@dataclass(frozen=True, eq=False)
class Reception:
    """The receiver's own choices. No scheme needs one, unless the sender omitted the shapes.

    `bpp` decodes no more than that rate. `hard` picks the receiver of Salama, Shroff and Delp.
    `mask` is the label image, and `object` the only object that is wanted.
    """

    bpp: float | None = None
    hard: bool = False
    mask: ArrayLike | None = None
    object: int | None = None


@dataclass(frozen=True)
class Salvage:
    """What a scheme made of the payloads. `image` is None for someone else's stream."""

    image: Image | None
    stream: bytes | None = None
    details: Mapping[str, Any] = field(default_factory=dict)
    notes: tuple[str, ...] = ()


def option(
    default: _T,
    meaning: str,
    *,
    parse: Callable[[str], Any] | None = None,
    choices: Sequence[Any] | None = None,
) -> _T:
    """Declare a field of a scheme, which is thereby a flag of `protect` and `simulate`.

    `parse` reads the flag's text, by default as the type of `default`. A bool is a switch.
    """
    metadata = {"meaning": meaning, "parse": parse or type(default), "choices": choices}
    return field(default=default, metadata=metadata)


class Scheme(ABC):
    """One way to send a picture. `number` stands for it in the envelope, for ever."""

    name: ClassVar[str]
    number: ClassVar[int]
    reception_options: ClassVar[frozenset[str]] = frozenset()
    """The fields of `Reception` that this scheme's receiver heeds; any other is refused."""

    def budget(
        self, image: Image, packets: int | None, payload: int | None, bpp: float | None
    ) -> Budget:
        """Complete what the user left open. `bpp` counts all payloads, parity included (PKT-8)."""
        size = size_at(image.pixels, bpp)
        budget = fit_budget(max(1, size), packets, payload)
        if None not in (packets, payload, bpp) and abs(budget.size - size) > budget.payload:
            raise InputError(
                f"{packets} packets of {payload} bytes are {8 * budget.size / image.pixels:.3g} "
                f"bpp, not {bpp:g}: give two of the three"
            )
        return budget

    @abstractmethod
    def send(
        self, image: Image, budget: Budget, loss: LossModel, progress: Progress | None = None
    ) -> Outgoing:
        """Return exactly the payloads that `budget` allows, planned for `loss`."""

    @classmethod
    @abstractmethod
    def receive(
        cls, incoming: Incoming, reception: Reception, progress: Progress | None = None
    ) -> Salvage:
        """Return the best picture that the payloads allow, or raise `TooFewPacketsError`."""


def fit_budget(size: int, packets: int | None, payload: int | None) -> Budget:
    """Spread about `size` bytes over packets that each fit a datagram (PKT-8)."""
    if packets is None and payload is None:
        packets = max(min(_DEFAULT_PACKETS, math.ceil(size / 64)), -(-size // _DATAGRAM_PAYLOAD))
    if packets is None:
        packets = max(1, round(size / limits.check_payload(payload or 0)))
    if payload is None:
        payload = max(1, size // limits.check_packets(packets))
        payload -= payload % 2 if packets > 256 and payload > 1 else 0  # symbols are two bytes
    return Budget(packets, payload)
