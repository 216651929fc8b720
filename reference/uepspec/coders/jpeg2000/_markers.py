"""The markers of a codestream (T.800 annex A), and the few that we write.

A marker is FF and one more byte. Most are followed by a length that counts itself, and then by
their fields. A codestream is a main header, tile-parts that each have a header and packets, and
an end marker.
"""

import struct

from uepspec.coders.jpeg2000._header import MANTISSA_BITS, PROGRESSIONS, UNQUANTISED, Header

SOC, SOT, SOD, EOC = b"\xff\x4f", b"\xff\x90", b"\xff\x93", b"\xff\xd9"
SIZ, COD, COC, QCD, QCC = b"\xff\x51", b"\xff\x52", b"\xff\x53", b"\xff\x5c", b"\xff\x5d"
COM, SOP, EPH = b"\xff\x64", b"\xff\x91", b"\xff\x92"

PEAK_COMMENT = b"\x00\x01uepspec peak "
"""Starts a comment in Latin text. The peak follows in decimal."""

_TILE_HEADER = 14  # the bytes of SOT and SOD


def wrap(header: Header, packets: bytes) -> bytes:
    """Return the codestream that holds these packets (J2K-10)."""
    (height, width), style, quantisation = header.shape, header.styles[0], header.quantisations[0]
    channels = len(header.styles)
    size = struct.pack(">H8IH", 0, width, height, 0, 0, width, height, 0, 0, channels)
    size += bytes([header.depth - 1, 1, 1]) * channels

    order = PROGRESSIONS.index(header.progression)
    rows, columns = (side.bit_length() - 3 for side in style.block)
    coding = struct.pack(">BBH?", 0, order, header.layers, header.mixed)
    coding += bytes([style.levels, columns, rows, 0, style.lossless])

    steps = bytes([quantisation.guard_bits << 5 | quantisation.kind])
    for exponent, mantissa in quantisation.steps:
        step = (exponent << MANTISSA_BITS | mantissa).to_bytes(2)
        steps += step[:1] if quantisation.kind == UNQUANTISED else step

    main = SOC + _segment(SIZ, size) + _segment(COD, coding) + _segment(QCD, steps)
    if header.peak != 2**header.depth - 1:
        main += _segment(COM, PEAK_COMMENT + b"%d" % header.peak)
    tile = _segment(SOT, struct.pack(">HIBB", 0, _TILE_HEADER + len(packets), 0, 1)) + SOD
    return main + tile + packets + EOC


def _segment(marker: bytes, fields: bytes) -> bytes:
    return marker + (len(fields) + 2).to_bytes(2) + fields
