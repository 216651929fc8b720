"""The 9/7 transform, of pictures and of objects, and the geometry of its subbands."""

import math

import numpy as np

from uepspec.conformance._draw import Draw
from uepspec.conformance._kinds import (
    BOOLEAN,
    INTEGER,
    MASK,
    PLANE,
    REALS,
    WORD,
    choice,
    integer,
    list_of,
    record,
)
from uepspec.conformance._operation import Cases, case, operation, refusal
from uepspec.conformance._verdicts import Difference, Tolerance, Values
from uepspec.core import limits
from uepspec.core.random import SplitMix64
from uepspec.core.types import BoolArray, FloatArray
from uepspec.wavelet import dwt, subbands

LEVELS = INTEGER("the number of levels, 0 to 32")
OBJECT = MASK("the object, of the picture's size; without it, the whole picture")
HEIGHT, WIDTH = INTEGER("the picture's height"), INTEGER("the picture's width")


@operation(
    "dwt.forward",
    "DWT-1 DWT-2 DWT-3",
    takes={"samples": PLANE("the picture, at least 1×1"), "levels": LEVELS, "mask": OBJECT},
    gives={"coefficients": PLANE("in the Mallat layout; zero where the object has none")},
    verdict=Tolerance(absolute=1e-7, relative=1e-9),
)
def forward(samples: FloatArray, levels: int, mask: BoolArray | None = None) -> FloatArray:
    """The CDF 9/7 transform. No offset is taken from the samples, and nothing is rounded."""
    return dwt.forward(samples, levels, mask)


@operation(
    "dwt.inverse",
    "DWT-5",
    takes={
        "coefficients": PLANE("in the Mallat layout; those outside the object are ignored"),
        "levels": LEVELS,
        "mask": OBJECT,
    },
    gives={"samples": PLANE("the picture; zero outside the object")},
    verdict=forward.verdict,
)
def inverse(coefficients: FloatArray, levels: int, mask: BoolArray | None = None) -> FloatArray:
    """The inverse of `dwt.forward`. The mask is the picture's, not the coefficients'."""
    return dwt.inverse(coefficients, levels, mask)


_SIZES = (  # name, clauses, why, shape, levels
    ("one-sample", "DWT-2", "A line of one sample is only scaled, in each direction.", (1, 1), 1),
    ("two-samples", "DWT-1", "Both neighbours of each sample are the other one.", (2, 2), 1),
    ("three-samples", "DWT-1", "The mirror images of a short line overlap.", (3, 3), 1),
    ("one-row", "DWT-2 DWT-3", "Columns of one sample are scaled at every level.", (1, 13), 3),
    ("one-column", "DWT-2 DWT-3", "Rows of one sample are scaled at every level.", (10, 1), 2),
    ("no-levels", "DWT-3", "Zero levels change nothing.", (2, 3), 0),
    ("even-size", "DWT-1 DWT-3", "The last sample is odd, and mirrors its neighbour.", (8, 8), 1),
    ("odd-size", "DWT-1 DWT-4", "The low half of 2m + 1 samples has m + 1.", (7, 9), 1),
    ("odd-later", "DWT-4", "A side that is even at first turns odd further down.", (12, 10), 3),
    ("narrow-bands", "DWT-4", "Subbands end up one and two samples wide.", (5, 18), 4),
    ("most-levels", "DWT-3", "Levels go on after the low band is one sample.", (3, 2), 32),
)
_SHAPES = (  # name, clauses, why, rows of the mask, levels
    ("mask-full", "DWT-7", "A full mask is the same as none.", ("11111",) * 4, 2),
    ("mask-empty", "DWT-7", "An object without pixels gives zeros.", ("000",) * 2, 1),
    ("mask-odd-start", "DWT-7", "A run that starts at an odd place starts high.", ("0111110",), 1),
    ("mask-two-runs", "DWT-7", "Each run is mirrored at its own ends.", ("11110111011",), 2),
    ("mask-lone", "DWT-8", "Lone samples, at even and at odd places.", ("10010", "00001"), 2),
    ("mask-ring", "DWT-7 DWT-9", "A hole splits rows and columns.", ("01111", "11001", "01111"), 2),
)


def _planes(draw: Draw, key: str) -> Cases:
    """The cases of both directions; `key` names the plane that goes in."""

    def plane(*shape: int) -> Values:
        return {key: draw.integers(shape, -128, 127)}

    for name, clauses, why, shape, levels in _SIZES:
        yield case(name, clauses, why, **plane(*shape), levels=levels)
    for name, clauses, why, rows, levels in _SHAPES:
        mask = np.array([[int(pixel) for pixel in row] for row in rows])
        yield case(name, clauses, why, **plane(*mask.shape), levels=levels, mask=mask)
    yield case("all-zero", "DWT-2", "Zeros stay zeros.", **{key: [[0] * 4] * 3}, levels=2)
    deep = {key: draw.integers((4, 6), 0, 65535 * 8) / 8}
    yield case("deep", "DWT-2", "Single precision is not enough.", **deep, levels=2)
    yield refusal("empty", "GEN-1", "A plane has at least one sample.", **{key: [[]]}, levels=1)
    why = "The result would not be finite."
    yield refusal("overflow", "DWT-3", why, **{key: [[1.7e308, -1.7e308]] * 2}, levels=1)
    for name, levels in ("negative-levels", -1), ("too-many-levels", 33):
        yield refusal(name, "DWT-3", "Levels run from 0 to 32.", **plane(2, 2), levels=levels)
    why = "The mask has the picture's size."
    yield refusal("mask-misfit", "DWT-7", why, **plane(2, 3), levels=1, mask=[[1, 1]] * 3)


@forward.cases
def _(draw: Draw) -> Cases:
    why = "The low band's gain for a constant is √2 in each direction, and the high band's 0."
    yield case("constant", "DWT-2", why, samples=[[100] * 2] * 2, levels=1).expecting(
        coefficients=[[200, 0], [0, 0]]
    )
    for place in (0, 1, 8, 9, 16, 17):
        why = "An impulse shows the filters' taps and signs, and at an end the mirror."
        yield case(f"impulse-{place}", "DWT-1 DWT-2", why, samples=np.eye(1, 18, place), levels=1)
    yield from _planes(draw, "samples")


@inverse.cases
def _(draw: Draw) -> Cases:
    yield from _planes(draw, "coefficients")


def _drawn_plane(draw: Draw, key: str) -> Values:
    shape = draw.shape(14)
    mask = draw.mask(shape) if draw.flag(3) else None
    return {key: draw.integers(shape, -255, 255), "levels": draw.integer(0, 4), "mask": mask}


forward.fresh(8)(lambda draw: _drawn_plane(draw, "samples"))
inverse.fresh(8)(lambda draw: _drawn_plane(draw, "coefficients"))


@forward.explains
def _(args: Values, difference: Difference) -> str | None:
    row, column = map(int, difference.index)
    for band in subbands.subbands(args["samples"].shape, args["levels"]):
        y, x = row - band.top, column - band.left
        if 0 <= y < band.height and 0 <= x < band.width:
            return f"that is coefficient ({y}, {x}) of {band.orientation} at level {band.level}"
    return None


@inverse.explains
def _(args: Values, difference: Difference) -> str:
    row, column = map(int, difference.index)
    height, width = args["coefficients"].shape
    edge = min(row, column, height - 1 - row, width - 1 - column)
    return f"that is the sample in row {row} and column {column}, {edge} from the nearest edge"


@operation(
    "dwt.seeded",
    "DWT-3 DWT-5 DWT-7",
    takes={
        "seed": WORD("of SplitMix64, which gives one word for each pixel in raster order"),
        "height": integer(1, 1024)("of the plane"),
        "width": integer(1, 1024)("of the plane"),
        "levels": LEVELS,
        "masked": BOOLEAN("whether pixels whose word is a multiple of 8 are transparent"),
    },
    gives={
        "forward": REALS("the sum of squares in each subband of the plane's transform"),
        "inverse": REALS("the same, over the same rectangles, of its inverse transform"),
    },
    verdict=Tolerance(absolute=1e-6, relative=1e-8),
)
def seeded(seed: int, height: int, width: int, levels: int, masked: bool) -> Values:
    """Both transforms of a plane too large to be listed: each sample is the top byte of its word.

    The sums are in subband order (DWT-4), and 0 for an empty subband.
    """
    words = SplitMix64(seed).words(height * width).reshape(height, width)
    plane, mask = words >> np.uint64(56), words % np.uint64(8) > 0 if masked else None
    both = {
        "forward": dwt.forward(plane, levels, mask),
        "inverse": dwt.inverse(plane, levels, mask),
    }
    areas = [band.area for band in subbands.subbands((height, width), levels)]
    return {name: [np.square(done[area]).sum() for area in areas] for name, done in both.items()}


@seeded.cases
def _(draw: Draw) -> Cases:
    why = "More than 2¹⁶ samples, so that work done in tiles or batches has seams."
    yield case("wide", "DWT-3", why, seed=1, height=90, width=801, levels=4, masked=False)
    yield case("tall", "DWT-7", why, seed=2, height=701, width=100, levels=3, masked=True)


@seeded.fresh(0)
def _(draw: Draw) -> Values:
    height, width = draw.shape(300)
    size = {"height": height, "width": width, "levels": draw.integer(0, 6)}
    return {"seed": draw.seed(), **size, "masked": draw.flag()}


@operation(
    "dwt.mask",
    "DWT-9",
    takes={"mask": MASK("the object"), "levels": integer(0, 32)("the number of levels")},
    gives={"mask": MASK("1 where the object has a coefficient")},
)
def coefficient_mask(mask: BoolArray, levels: int) -> BoolArray:
    """Where an object's coefficients lie in the Mallat layout."""
    limits.check_size(*mask.shape)
    return dwt.coefficient_mask(mask, levels)


@coefficient_mask.fresh(10)
def _(draw: Draw) -> Values:
    return {"mask": draw.mask(draw.shape()), "levels": draw.integer(0, 4)}


@operation(
    "dwt.subbands",
    "DWT-4",
    takes={"height": HEIGHT, "width": WIDTH, "levels": integer(0, 32)("the number of levels")},
    gives={
        "subbands": list_of(
            record(
                orientation=choice("LL", "HL", "LH", "HH")("HL is high-pass along the rows"),
                level=INTEGER("1 is the finest; that of LL is `levels`"),
                top=INTEGER("its first row"),
                left=INTEGER("its first column"),
                height=INTEGER("its rows, maybe 0"),
                width=INTEGER("its columns, maybe 0"),
                size=INTEGER("height × width"),
            )
        )("LL, then HL, LH and HH of each level from the coarsest, empty ones too")
    },
)
def bands(height: int, width: int, levels: int) -> tuple[subbands.Subband, ...]:
    """Where each subband lies. A size that GEN-1 or GEN-5 rules out is refused."""
    limits.check_size(height, width)
    return subbands.subbands((height, width), levels)


@bands.cases
def _(draw: Draw) -> Cases:
    for name, _, why, (height, width), levels in _SIZES[:-1]:
        yield case(name, "DWT-4", why, height=height, width=width, levels=levels)


@bands.fresh(3)
def _(draw: Draw) -> Values:
    height, width = draw.shape(600)
    return {"height": height, "width": width, "levels": draw.integer(0, 6)}


@operation(
    "dwt.levels",
    "DWT-6",
    takes={"height": HEIGHT, "width": WIDTH},
    gives={"levels": INTEGER("the default number of levels")},
)
def default_levels(height: int, width: int) -> int:
    """The number of levels that the coders choose. A size past GEN-1 or GEN-5 is refused."""
    limits.check_size(height, width)
    return subbands.default_levels((height, width))


@default_levels.cases
def _(draw: Draw) -> Cases:
    for side in (1, 8, 9, 16, 17, 512, 513):
        why = "The longer side is halved until it is at most 8."
        yield case(f"square-{side}", "DWT-6", why, height=side, width=side)
    for side in (1, 2, 3):
        why = "At most three levels follow once the shorter side is 1."
        yield case(f"strip-{side}", "DWT-6", why, height=4000, width=side)
    for side in (2**19, 2**19 + 1):
        why = "But no side of the low band stays above 2¹⁶."
        yield case(f"line-{side}", "DWT-6", why, height=1, width=side)
    side = math.isqrt(limits.MAX_PIXELS)
    yield case("largest", "GEN-5", "Exactly 2²⁶ pixels are allowed.", height=side, width=side)
    yield refusal("too-large", "GEN-5", "One pixel more is not.", height=1, width=2**26 + 1)
    yield refusal("too-wide", "GEN-5", "Nor is one column more.", height=side, width=side + 1)
    yield refusal("no-rows", "GEN-1", "A picture has a row.", height=0, width=5)
    yield refusal("no-columns", "GEN-1", "A picture has a column.", height=5, width=0)


@default_levels.fresh(3)
def _(draw: Draw) -> Values:
    return {side: draw.integer(1, 2 ** draw.integer(0, 13)) for side in ("height", "width")}
