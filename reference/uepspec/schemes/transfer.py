"""A transfer: a scheme's payloads sealed into packets, and a picture from those that arrive."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, fields
from typing import Any

from uepspec.channel.model import LossModel
from uepspec.core.errors import InputError, TooFewPacketsError, UnsupportedError
from uepspec.core.image import Image, ImageLike, as_image
from uepspec.core.types import Progress
from uepspec.schemes import envelope
from uepspec.schemes.scheme import Forecast, Incoming, Outgoing, Reception, Scheme
from uepspec.schemes.table import scheme_by_number

__all__ = ["Received", "Sent", "Sorted", "protect", "recover", "seal", "sort_packets"]


@dataclass(frozen=True)
class Sent:
    """The packets of a transfer, and what a receiver can expect from them on the planned channel.

    `details` holds the scheme's own figures, such as `psnr_by_lost`.
    """

    packets: list[bytes] = field(repr=False)
    scheme: Scheme
    forecast: Forecast
    _outgoing: Outgoing = field(repr=False, compare=False)

    @property
    def payload(self) -> int:
        """The bytes in each packet after its envelope."""
        return len(self.packets[0]) - envelope.SIZE

    @property
    def expected_psnr(self) -> float:
        """The mean of the PSNR over the channel's loss patterns."""
        return self.forecast.expected_psnr

    @property
    def expected_mse(self) -> float:
        """The mean of the MSE over the channel's loss patterns."""
        return self.forecast.expected_mse

    @property
    def failure_probability(self) -> float:
        """The chance of ending below the floor (ULP family) or with no picture (the others)."""
        return self.forecast.failure_probability

    @property
    def details(self) -> Mapping[str, Any]:
        """The scheme's own figures, as JSON values."""
        return self._outgoing.details

    @property
    def notes(self) -> tuple[str, ...]:
        """What the user should know about the plan."""
        return self._outgoing.notes

    def forecast_on(self, loss: LossModel) -> Forecast:
        """Predict the result of sending these same packets over another channel."""
        return self._outgoing.forecast(loss)


@dataclass(frozen=True)
class Received:
    """What came of `received` packets out of `count`, with `rejected` others set aside (PKT-7).

    `stream` is the recovered prefix, for the schemes that send one embedded stream.
    """

    _image: Image | None
    stream: bytes | None = field(repr=False)
    scheme: str
    count: int
    received: int
    rejected: int
    details: Mapping[str, Any]
    notes: tuple[str, ...]

    @property
    def has_image(self) -> bool:
        """False if the packets carried someone else's stream, which we cannot decode."""
        return self._image is not None

    @property
    def image(self) -> Image:
        """The picture."""
        if self._image is None:
            raise InputError("these packets carry someone else's stream: take .stream, not .image")
        return self._image


@dataclass(frozen=True)
class Sorted:
    """The good packets of one transfer in the order of their indices, and a count of the rest."""

    packets: tuple[envelope.Packet, ...]
    damaged: int
    repeated: int
    foreign: int
    notes: tuple[str, ...]

    @property
    def rejected(self) -> int:
        """All the packets that are not used."""
        return self.damaged + self.repeated + self.foreign

    @property
    def incoming(self) -> Incoming:
        """The packets as a scheme's receiver takes them."""
        by_index = {packet.index: packet for packet in self.packets}
        places = [by_index.get(index) for index in range(self.packets[0].count)]
        return Incoming(
            tuple(None if packet is None else packet.payload for packet in places),
            tuple(None if packet is None else packet.start for packet in places),
        )


def protect(
    image: ImageLike,
    scheme: Scheme,
    loss: LossModel,
    *,
    packets: int | None = None,
    payload: int | None = None,
    bpp: float | None = None,
    progress: Progress | None = None,
) -> Sent:
    """Turn a picture into packets. The scheme chooses what the budget leaves open."""
    image = as_image(image)
    budget = scheme.budget(image, packets, payload, bpp)
    return seal(scheme.send(image, budget, loss, progress), scheme, loss)


def seal(outgoing: Outgoing, scheme: Scheme, loss: LossModel) -> Sent:
    """Put each payload in its envelope (PKT-1, PKT-4, PKT-5)."""
    transfer, count = envelope.transfer_id(outgoing.payloads), len(outgoing.payloads)
    packets = [
        envelope.seal(envelope.Packet(scheme.number, transfer, index, count, start, payload))
        for index, (start, payload) in enumerate(
            zip(outgoing.starts, outgoing.payloads, strict=True)
        )
    ]
    return Sent(packets, scheme, outgoing.forecast(loss), outgoing)


def recover(
    packets: Iterable[bytes], reception: Reception | None = None, progress: Progress | None = None
) -> Received:
    """Return the best picture that these packets allow, whatever their order and state."""
    good = sort_packets(packets)
    first = good.packets[0]
    scheme = scheme_by_number(first.scheme)
    reception = reception or Reception()
    for choice in fields(reception):
        given = getattr(reception, choice.name) is not choice.default
        if given and choice.name not in scheme.reception_options:
            raise InputError(f"the receiver of {scheme.name} has no option '{choice.name}'")
    try:
        salvage = scheme.receive(good.incoming, reception, progress)
    except TooFewPacketsError as error:
        rejected = f" ({good.rejected} others were rejected)" if good.rejected else ""
        raise TooFewPacketsError(f"{error}{rejected}", error.needed, len(good.packets)) from None
    return Received(
        salvage.image,
        salvage.stream,
        scheme.name,
        first.count,
        len(good.packets),
        good.rejected,
        salvage.details,
        good.notes + salvage.notes,
    )


def sort_packets(packets: Iterable[bytes]) -> Sorted:
    """Pick out the transfer with the most good packets, and count the rest (PKT-6, PKT-7)."""
    transfers: dict[tuple[int, ...], list[envelope.Packet]] = defaultdict(list)
    newer: list[UnsupportedError] = []
    arrivals = sorted(map(_as_bytes, packets), reverse=True)  # so the least of an index wins
    for data in arrivals:
        try:
            packet = envelope.unseal(data)
        except UnsupportedError as error:
            newer.append(error)
        except InputError:
            continue
        else:
            key = (packet.transfer, packet.scheme, packet.count, len(packet.payload))
            transfers[key].append(packet)
    if not transfers:
        if newer:
            raise newer[0]
        damaged = f" ({len(arrivals)} are damaged)" if arrivals else ""
        raise TooFewPacketsError(f"no good packet arrived{damaged}: at least 1 more is needed")
    distinct = {key: {p.index: p for p in group} for key, group in sorted(transfers.items())}
    chosen = max(distinct, key=lambda key: len(distinct[key]))
    others = sum(map(len, transfers.values())) - len(transfers[chosen])
    notes = [f"ignored {len(newer)} packet(s) of another version: {newer[0]}"] if newer else []
    if others:
        notes.append(f"ignored {others} packet(s) of {len(transfers) - 1} other transfer(s)")
    return Sorted(
        tuple(packet for _, packet in sorted(distinct[chosen].items())),
        damaged=len(arrivals) - len(transfers[chosen]) - others - len(newer),
        repeated=len(transfers[chosen]) - len(distinct[chosen]),
        foreign=others + len(newer),
        notes=tuple(notes),
    )


def _as_bytes(packet: object) -> bytes:
    if not isinstance(packet, bytes | bytearray | memoryview):
        raise InputError(f"each packet must be bytes, not {type(packet).__name__}")
    return bytes(packet)
