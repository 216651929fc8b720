"""Reading JPEG 2000 codestreams: all that we take, and all that we refuse."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from uepspec.coders.jpeg2000 import _packets, codec
from uepspec.coders.jpeg2000._header import PROGRESSIONS
from uepspec.coders.jpeg2000._markers import (
    COC,
    COD,
    COM,
    PEAK_COMMENT,
    QCC,
    QCD,
    SOD,
    SOT,
    segment,
)
from uepspec.conformance._draw import Draw
from uepspec.conformance._kinds import BOOLEAN, HEX, INTEGER, SAMPLES, choice
from uepspec.conformance._operation import Cases, case, operation, refusal
from uepspec.conformance._operations._jpeg2000_streams import (
    Stream,
    box,
    foreign,
    jp2_start,
    patched,
    style,
)
from uepspec.conformance._verdicts import Tolerance, Values
from uepspec.core.image import Image

_DATA = {"data": HEX("a codestream or a JP2 file, which may be cut short")}
_PICTURE = {"samples": SAMPLES("grey or RGB"), "peak": INTEGER("by J2K-14")}


@operation("j2k.lossless.decode", "J2K-13 J2K-14 J2K-15", takes=_DATA, gives=_PICTURE)
def decode_lossless(data: bytes) -> Image:
    """The picture in a codestream of the 5/3 wavelet. What J2K-14 does not read is refused."""
    return codec.decode(data)


@operation(
    "j2k.decode",
    "J2K-3 J2K-13 J2K-14 J2K-15",
    takes=_DATA,
    gives=_PICTURE,
    verdict=Tolerance(absolute=1, relative=0, only=("samples",)),
)
def decode(data: bytes) -> Image:
    """The picture in a codestream of the 9/7 wavelet."""
    return codec.decode(data)


def _readable(draw: Draw) -> Iterator[tuple[str, str, Image, bytes]]:
    """Yield codestreams that hold a whole picture, with that picture."""
    colour = draw.image((9, 11), colour=True, peak=7)
    for order in PROGRESSIONS:
        why = "Layers, resolutions, components and precincts are all more than one."
        styles = [style(2, True, (4, 8))] * 3
        data = foreign(draw, colour, styles, layers=2, progression=order).joined()
        yield order.lower(), why, colour, data
    why = "Positions are compared in the picture, whatever a component's levels."
    styles = [style(2, True, (2, 4)), style(0, True, (8, 8)), style(1, True, (4, 2))]
    yield "own-styles", why, colour, foreign(draw, colour, styles, progression="PCRL").joined()
    image = draw.image((13, 26), peak=3)
    why = "Tag trees of several heights, with blocks that join late."
    yield "many-blocks", why, image, foreign(draw, image, [style(0, True)], layers=5).joined()
    image = draw.image((3, 3))
    why = "A precinct of one sample is allowed in the lowest resolution."
    yield "least-precinct", why, image, foreign(draw, image, [style(0, True, (1, 1))]).joined()
    why = "Empty subbands have no blocks, but their resolutions have packets."
    yield "most-levels", why, image, foreign(draw, image, [style(32, True)]).joined()
    image = draw.image((4, 5), peak=65535)
    why = "More than 36 passes in one packet take the longest code."
    yield "sixteen-bits", why, image, foreign(draw, image, [style(1, True)]).joined()
    image = draw.image((5, 6))
    marked = foreign(draw, image, [style(1, True)], layers=3, marked=True)
    yield "sop-and-eph", "Markers stand around each packet's header.", image, marked.joined()
    yield from _dressed(image, foreign(draw, image, [style(1, True)], layers=2))


def _dressed(image: Image, plain: Stream) -> Iterator[tuple[str, str, Image, bytes]]:
    """Yield the same packets behind different headers."""
    data = plain.joined()
    wrong = replace(plain, coding=patched(plain.coding, 6, 3), steps=patched(plain.steps, 0, 0x60))
    general = segment(COD, plain.coding) + segment(QCD, plain.steps)
    own = segment(COC, b"\x00\x01" + plain.coding[5:]) + segment(QCC, b"\x00" + plain.steps)
    wrong_own = segment(QCC, b"\x00" + wrong.steps)
    skipped = segment(b"\xff\x55", bytes(2)) + segment(b"\xff\x57", bytes(2))
    skipped += segment(b"\xff\x63", bytes(4)) + segment(COM, b"\x00\x01\xff\x90 uepspec peak 200")
    lengths = segment(b"\xff\x58", bytes([0, *map(len, plain.packets)]))
    start, long_box = jp2_start(image), b"\x00\x00\x00\x01jp2c" + (16 + len(data)).to_bytes(8)
    channels = jp2_start(image, more=box(b"cdef", bytes.fromhex("0001 0000 0000 0001")))
    misfit = replace(plain, main=segment(COM, PEAK_COMMENT + b"256"))
    for name, why, dressed in (
        ("tile-parts", "Packets go on in later tile-parts.", plain.joined(1, 3)),
        ("open-length", "A length of 0 runs to EOC.", patched(data, data.index(SOT) + 9, 0)),
        ("large-tile", "A tile may be larger than the picture.", patched(data, 26, 1, 0, 0, 0, 1)),
        ("own-markers", "COC and QCC outrank COD and QCD.", replace(wrong, main=own).joined()),
        (
            "tile-markers",
            "A tile's COD and QCD outrank even a QCC of the main header.",
            replace(wrong, main=wrong_own, tile=general).joined(),
        ),
        ("skipped", "These change nothing.", replace(plain, main=skipped, tile=lengths).joined()),
        ("bare", "These have no length.", replace(plain, main=b"\xff\x30\xff\x3f").joined()),
        ("peak-misfit", "A peak of another depth is only a comment.", misfit.joined()),
        ("jp2", "Boxes stand around it.", start + box(b"jp2c", data) + box(b"xml ", b"<a/>")),
        ("jp2-open-box", "A box of length 0 runs to the end.", start + bytes(4) + b"jp2c" + data),
        ("jp2-long-box", "A length of 1 leads to one of 64 bits.", start + long_box + data),
        ("jp2-channels", "Channels may be defined as they are.", channels + box(b"jp2c", data)),
    ):
        yield name, why, image, dressed


def _unsupported(image: Image, plain: Stream) -> Iterator[tuple[str, bytes]]:
    for name, at, values in (
        ("part-2", 0, [0x80]),
        ("part-15", 0, [0x40]),
        ("offset-across", 13, [1]),
        ("offset-down", 17, [1]),
        ("tiles-across", 21, [image.width - 1]),
        ("tiles-down", 25, [image.height - 1]),
        ("tile-offset", 29, [1]),
        ("signed", 36, [0x87, 1, 1] * 3),
        ("seventeen-bits", 36, [16, 1, 1] * 3),
        ("different-depths", 42, [6]),
        ("subsampled-across", 40, [2]),
        ("subsampled-down", 44, [2]),
        ("four-components", 35, [4] + [7, 1, 1] * 4),
    ):
        yield name, replace(plain, size=patched(plain.size, at, *values)).joined()
    modes = [(f"mode-switch-{bit}", 8, 1 << bit) for bit in range(8)]
    others = ("part-2-flags", 0, 9), ("part-2-colour", 4, 2), ("part-2-wavelet", 9, 2)
    for name, at, value in (*modes, *others, ("unquantised-9-7", 9, 0)):
        yield name, replace(plain, coding=patched(plain.coding, at, value)).joined()
    codes = {"cap": 0x50, "rgn": 0x5E, "poc": 0x5F, "ppm": 0x60, "ppt": 0x61}
    for name, code in {**codes, "unknown-2f": 0x2F, "unknown-40": 0x40}.items():
        yield name, replace(plain, tile=segment(bytes([0xFF, code]), bytes(3))).joined()
    for name, start in (
        ("sycc", jp2_start(image, 18)),
        ("palette", jp2_start(image, more=box(b"pclr", bytes(4)))),
        ("alpha", jp2_start(image, more=box(b"cdef", bytes.fromhex("0001 0002 0001 0000")))),
        ("reordered", jp2_start(image, more=box(b"cdef", bytes.fromhex("0001 0000 0000 0003")))),
    ):
        yield name, start + box(b"jp2c", plain.joined())


def _wide_length(rises: int) -> bytes:
    """Return the header of a packet in which Lblock rises so often, for one pass of no bytes."""
    writer = _packets._HeaderWriter()
    for bit in "1110" + "1" * rises + "0" * (4 + rises):
        writer.code(int(bit), 1)
    return writer.finish()


def _damaged(image: Image, plain: Stream) -> Iterator[tuple[str, bytes]]:
    data = plain.joined()
    tile, huge = data.index(SOT), bytes.fromhex("00002001 00002000")
    lossy = segment(COC, b"\x01\x00\x01\x00\x00\x00\x00") + segment(QCC, b"\x01\x21\x40\x00")
    for name, at, *values in (
        ("no-such-order", 1, 5),
        ("no-layers", 2, 0, 0),
        ("blocks-too-large", 6, 5, 4),
        ("precinct-too-small", 11, 0xF0),
        ("precincts-not-announced", 0, 0),
        ("no-eph", 0, 5),
    ):
        yield name, replace(plain, coding=patched(plain.coding, at, *values)).joined()
    for name, stream in {
        "too-many-pixels": replace(
            plain, size=plain.size[:2] + (huge + bytes(8)) * 2 + plain.size[34:]
        ),
        "no-width": replace(plain, size=patched(plain.size, 5, 0)),
        "siz-too-short": replace(plain, size=plain.size[:-1]),
        "cod-too-short": replace(plain, coding=plain.coding[:4]),
        "style-too-short": replace(plain, coding=plain.coding[:9]),
        "levels-33": replace(
            plain, coding=patched(plain.coding[:10], 0, 0, 0, 0, 1, 1, 33), steps=b"\x20" * 101
        ),
        "too-few-steps": replace(plain, steps=plain.steps[:-1]),
        "half-a-step": replace(plain, coding=patched(plain.coding, 9, 0), steps=b"\x21\x40"),
        "no-such-quantisation": replace(plain, steps=patched(plain.steps, 0, 0x43)),
        "mixed-wavelets": replace(plain, main=lossy),
        "no-marker": replace(plain, main=b"\xfe\x30"),
        "length-1": replace(plain, main=COM + b"\x00\x01"),
        "too-many-passes": replace(plain, packets=[bytes.fromhex("ff7fff7800000000")]),
        "endless-length": replace(plain, packets=[_wide_length(30)]),
    }.items():
        yield name, stream.joined()
    yield "empty", b""
    yield "not-jpeg-2000", patched(data, 1, 0xD8)
    yield "no-siz", patched(data, 3, 0x64)
    later = plain.joined(len(plain.packets))[:-4]
    yield "late-cod", patched(later, len(later) - 3, 0) + segment(COD, plain.coding) + SOD
    yield "no-cod", data.replace(COD, COM, 1)
    yield "no-qcd", data.replace(QCD, COM, 1)
    yield "second-tile", patched(data, tile + 5, 1)
    yield "second-part-first", patched(data, tile + 10, 1)
    yield "part-too-short", patched(data, tile + 6, 0, 0, 0, 13)
    yield "cut-in-header", data[: tile + 13]
    yield "jp2-no-codestream", jp2_start(image)
    yield "jp2-box-too-short", jp2_start(image) + b"\x00\x00\x00\x07jp2c" + data


@decode_lossless.cases
def _(draw: Draw) -> Cases:
    for name, why, image, data in _readable(draw):
        yield case(name, "J2K-13 J2K-14", why, data=data).expecting(samples=image.samples)
    image = draw.image((3, 4), colour=True, peak=200)
    why = "Our comment restores a peak that is not 2ⁿ − 1."
    yield case("peak", "J2K-14", why, data=codec.encode(image, lossless=True)).expecting(peak=200)
    image = Image(image.samples, 255)
    why = "Without the last passes, magnitudes are the middles of their ranges."
    data = foreign(draw, image, [style(1, True)] * 3, dropped=4).joined()
    yield case("lossy", "J2K-3", why, data=data)
    grey = foreign(draw, draw.image((3, 3), peak=15), [style(1, True)], layers=2)
    data = grey.joined(2)
    for size in range(data.index(SOT) + 14, len(data)):
        why = "An addition counts once its packet's header and its own bytes are there."
        yield case(f"prefix-{size}", "J2K-15", why, data=data[:size])
    image = draw.image((2, 2), colour=True)
    plain = foreign(draw, image, [style(1, True)] * 3, dropped=15)
    for name, data in _unsupported(image, plain):
        yield refusal(name, "J2K-14", "A feature that is not read must not be misread.", data=data)
    for name, data in _damaged(image, plain):
        yield refusal(name, "J2K-15", "The data breaks T.800, or a limit.", data=data)


@decode.cases
def _(draw: Draw) -> Cases:
    deep, colour = draw.image((7, 9), peak=65535), draw.image((5, 6), colour=True, peak=65535)
    small = draw.image((6, 5), colour=True)
    mixture = [style(1, False), style(2, True), style(0, False)]
    for name, why, data in (
        ("derived", "One exponent gives every step.", codec.encode(deep, 200, levels=2)),
        ("colour", "Sixteen bits show each constant.", codec.encode(colour, 260, levels=1)),
        ("one-row", "Lone samples pass.", codec.encode(draw.image((1, 9)), levels=3)),
        ("one-pixel", "So does a whole picture.", codec.encode(draw.image((1, 1)), levels=2)),
        ("clipped", "Samples are clipped.", codec.encode(Image([[0, 900, 0, 900]], 900), 111)),
        (
            "expounded",
            "Each subband has its own step.",
            foreign(draw, deep, [style(2, False)]).joined(),
        ),
        ("two-wavelets", "Components may differ.", foreign(draw, small, mixture).joined()),
    ):
        yield case(name, "J2K-2 J2K-3", why, data=data)


def _drawn(draw: Draw, lossless: bool) -> Values:
    image = draw.image(draw.shape(10), colour=draw.flag(3), peak=draw.choice((255, 15, 4095)))
    precinct = 2 ** draw.integer(1, 4), 2 ** draw.integer(1, 4)
    stream = foreign(
        draw,
        image,
        [style(draw.integer(0, 3), lossless, precinct)] * image.channels,
        layers=draw.integer(1, 3),
        progression=draw.choice(PROGRESSIONS),
        marked=draw.flag(4),
        dropped=draw.integer(0, 9),
    )
    data = stream.joined()
    return {"data": data[: -draw.integer(1, 30)] if draw.flag(4) else data}


decode_lossless.fresh(6)(lambda draw: _drawn(draw, True))
decode.fresh(6)(lambda draw: _drawn(draw, False))


@operation(
    "j2k.describe",
    "J2K-14 J2K-15",
    takes=_DATA,
    gives={
        "recognised": BOOLEAN("it starts with SOC and SIZ, or with JP2's signature box"),
        "codec": choice("jpeg2000")("always this"),
        "container": choice("none", "JP2")("what is around the codestream"),
        "width": INTEGER("the picture's width"),
        "height": INTEGER("the picture's height"),
        "channels": INTEGER("1 or 3"),
        "peak": INTEGER("by J2K-14"),
        "colour_transform": choice("none", "RCT", "ICT")("reversible or irreversible, if any"),
        "wavelet": choice("5/3", "9/7")("that of the first component"),
        "levels": INTEGER("those of the first component"),
        "block_width": INTEGER("that of the first component"),
        "block_height": INTEGER("that of the first component"),
        "layers": INTEGER("as COD says"),
        "progression": choice(*PROGRESSIONS)("as COD says"),
        "header": INTEGER("the bytes of the data up to the end of the first SOD"),
        "blocks": INTEGER("how many have an addition that counts"),
        "passes": INTEGER("the passes of all those additions"),
        "complete": BOOLEAN("every packet is there"),
    },
)
def describe(data: bytes) -> Values:
    """What the headers say, and how much the packets hold."""
    return {"recognised": codec.recognises(data), **codec.describe(data)}


@describe.cases
def _(draw: Draw) -> Cases:
    image = draw.image((3, 5), colour=True)
    data = foreign(draw, image, [style(1, True), style(0, False), style(2, False)]).joined()
    why = "The header counts the boxes before it."
    yield case("jp2", "J2K-14", why, data=jp2_start(image) + box(b"jp2c", data))
    data = codec.encode(image, lossless=True, levels=1)
    yield case("without-eoc", "J2K-15", "All packets are there.", data=data[:-2])
    yield case("last-byte-missing", "J2K-15", "One addition is not.", data=data[:-3])
    yield case("header-alone", "J2K-15", "None is.", data=data[: data.index(SOT) + 14])
    yield case("irreversible", "J2K-14", "Colour and the 9/7.", data=codec.encode(image, 110))
    plain = foreign(draw, Image([[0]]), [style(0, True)])
    data = replace(plain, packets=[_wide_length(29)]).joined()
    yield case("widest-length", "J2K-15", "Lblock may reach 32.", data=data)
    line = np.full((1, 2**15 + 1), 128)
    line[0, [0, 2**14, 2**15]] = 3
    for name, samples in ("wide", line), ("tall", line.T):
        data = codec.encode(Image(samples), lossless=True, levels=0)
        yield case(name, "J2K-13", "Where no size is stated, a precinct's is 2¹⁵.", data=data)


describe.fresh(3)(lambda draw: _drawn(draw, draw.flag()))
