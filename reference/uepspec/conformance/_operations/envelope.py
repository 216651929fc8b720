"""The envelope of a packet."""

import zlib

from uepspec.conformance._draw import Draw
from uepspec.conformance._kinds import HEX, INTEGER, list_of
from uepspec.conformance._operation import Cases, case, operation, refusal
from uepspec.conformance._verdicts import Difference, Values
from uepspec.schemes import envelope
from uepspec.schemes.envelope import Packet

_FIELDS = {
    "scheme": INTEGER("the scheme's number, 0 to 255"),
    "transfer": INTEGER("the transfer id, 0 to 2³² − 1"),
    "index": INTEGER("the packet's place, 0 to count − 1"),
    "count": INTEGER("the packets in the transfer, 1 to 8192"),
    "start": INTEGER("the scheme's start word, 0 to 65535"),
    "payload": HEX("1 to 65000 bytes"),
}
_ENDS = {"version": 1, "scheme": 2, "transfer id": 6, "index": 8, "count": 10, "start word": 12}
_PLAIN = {
    "scheme": 4,
    "transfer": 0x01020304,
    "index": 5,
    "count": 262,
    "start": 1800,
    "payload": b"hi",
}
_LEAST = {"scheme": 0, "transfer": 0, "index": 0, "count": 1, "start": 0}
_MOST = {"scheme": 255, "transfer": 2**32 - 1, "index": 8191, "count": 8192, "start": 65535}


@operation(
    "envelope.seal",
    "PKT-1 PKT-2",
    takes=_FIELDS,
    gives={"packet": HEX("the envelope, then the payload")},
)
def seal(scheme: int, transfer: int, index: int, count: int, start: int, payload: bytes) -> bytes:
    """Puts the envelope in front of a payload."""
    return envelope.seal(Packet(scheme, transfer, index, count, start, payload))


@seal.cases
def _(draw: Draw) -> Cases:
    yield case("byte-order", "PKT-1", "No two bytes of the fields are alike.", **_PLAIN)
    yield case("least", "PKT-1", "Every field at its lowest.", **_LEAST, payload=b"\0")
    yield case("most", "PKT-1", "Every field at its highest.", **_MOST, payload=b"\xff")
    for name in _MOST:
        for side, bounds, step in ("below", _LEAST, -1), ("above", _MOST, 1):
            fields = bounds | {name: bounds[name] + step}
            why = "One step outside the field's range."
            yield refusal(f"{name}-{side}", "PKT-1", why, **fields, payload=b"x")
    yield refusal("no-payload", "PKT-1", "A payload has a byte.", **_LEAST, payload=b"")


@seal.fresh(3)
def _drawn_fields(draw: Draw) -> Values:
    fields = {name: draw.integer(_LEAST[name], _MOST[name]) for name in _MOST}
    fields["index"] %= fields["count"]
    return {**fields, "payload": draw.data(draw.integer(1, 40))}


@seal.explains
def _(args: Values, difference: Difference) -> str:
    byte = (difference.offset or 0) // 8
    ends = _ENDS | {"CRC-32": envelope.SIZE}
    return "that is in the " + next((name for name, end in ends.items() if byte < end), "payload")


@operation("envelope.open", "PKT-3", takes={"packet": HEX("as it arrived")}, gives=_FIELDS)
def unseal(packet: bytes) -> Packet:
    """Reads a packet. One that is damaged, or of another version, is refused."""
    return envelope.unseal(packet)


@unseal.cases
def _(draw: Draw) -> Cases:
    good: bytes = seal.function(**_PLAIN)

    def resealed(at: int, value: int, payload: bytes = b"hi") -> bytes:
        fields = good[:at] + bytes([value]) + good[at + 1 : 12]
        return fields + zlib.crc32(fields + payload).to_bytes(4) + payload

    yield case("byte-order", "PKT-1", "No two bytes of the fields are alike.", packet=good)
    yield case("one-byte", "PKT-3", "The shortest packet.", packet=resealed(0, 1, b"\0"))
    for name, at in ("fields", 7), ("checksum", 13), ("payload", 17):
        damaged = good[:at] + bytes([good[at] ^ 1]) + good[at + 1 :]
        yield refusal(f"damaged-{name}", "PKT-2 PKT-3", "One bit is flipped.", packet=damaged)
    for size in (0, 11, 17):
        yield refusal(f"cut-at-{size}", "PKT-3", "The packet is cut short.", packet=good[:size])
    why = "The checksum is right, but {}."
    yield refusal("no-payload", "PKT-3", why.format("nothing follows"), packet=resealed(0, 1, b""))
    yield refusal("version-0", "PKT-3", why.format("no such version"), packet=resealed(0, 0))
    yield refusal("version-2", "PKT-3", why.format("the version is new"), packet=resealed(0, 2))
    yield refusal("index-past-count", "PKT-3", why.format("not the index"), packet=resealed(6, 2))


@unseal.fresh(3)
def _(draw: Draw) -> Values:
    packet = bytearray(seal.function(**_drawn_fields(draw)))
    if draw.flag(4):
        packet[draw.integer(0, len(packet) - 1)] ^= draw.integer(1, 255)
    return {"packet": packet}


@operation(
    "envelope.transfer",
    "PKT-4",
    takes={"payloads": list_of(HEX)("of all packets, in order")},
    gives={"transfer": INTEGER("the transfer id")},
)
def transfer_id(payloads: list[bytes]) -> int:
    """The id that all packets of a transfer carry."""
    return envelope.transfer_id(payloads)


@transfer_id.cases
def _(draw: Draw) -> Cases:
    why, digits = "The usual check value of CRC-32.", [b"123", b"456", b"789"]
    yield case("check-value", "PKT-4", why, payloads=digits).expecting(transfer=0xCBF43926)


@transfer_id.fresh(2)
def _(draw: Draw) -> Values:
    size = draw.integer(1, 9)
    return {"payloads": [draw.data(size) for _ in range(draw.integer(1, 5))]}
