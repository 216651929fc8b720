"""Packet files: each packet behind its length in two bytes, as in RFC 4571, and nothing else."""

from collections.abc import Iterable
from dataclasses import dataclass

from uepspec.core.errors import InputError, LimitError
from uepspec.io._files import MAX_FILE_BYTES, FilePath, naming, read_bytes, write_bytes

__all__ = ["PacketFile", "frame", "read_packets", "unframe", "write_packets"]

_MAX_LENGTH = 0xFFFF
_MAX_FRAMES = 2**20


@dataclass(frozen=True)
class PacketFile:
    """The whole packets of a file, in order, and whether it ends inside one more."""

    packets: list[bytes]
    cut: bool


def frame(packets: Iterable[bytes]) -> bytes:
    """Return the packets, each behind its length (FILE-14).

    >>> frame([b"hi", b"!"]).hex(" ")
    '00 02 68 69 00 01 21'
    """
    parts = []
    for packet in packets:
        if len(packet) > _MAX_LENGTH:
            raise InputError(
                f"a packet in a file has at most {_MAX_LENGTH} bytes, not {len(packet)}"
            )
        parts += [len(packet).to_bytes(2), packet]
    return b"".join(parts)


def unframe(data: bytes) -> PacketFile:
    """Return the packets in `data`, without the empty ones that RFC 4571 allows (FILE-14).

    >>> unframe(frame([b"hi", b"there"])[:-1])
    PacketFile(packets=[b'hi'], cut=True)
    """
    packets: list[bytes] = []
    start = 0
    for _ in range(_MAX_FRAMES + 1):
        end = start + 2 + int.from_bytes(data[start : start + 2])
        if end > len(data):
            return PacketFile(packets, cut=start < len(data))
        if end > start + 2:
            packets.append(data[start + 2 : end])
        start = end
    raise LimitError(f"a packet file is limited to {_MAX_FRAMES} packets")


def read_packets(path: FilePath) -> PacketFile:
    """Return the packets in a file. Whether they are sound is for their receiver to say."""
    data = read_bytes(path, MAX_FILE_BYTES)
    with naming(path):
        return unframe(data)


def write_packets(path: FilePath, packets: Iterable[bytes]) -> None:
    """Write a packet file, whole or not at all."""
    write_bytes(path, frame(packets))
