"""The study of EZW's symbols."""

from uepspec.coders import stream, symbols
from uepspec.conformance._draw import Draw
from uepspec.conformance._kinds import HEX, IMAGE, INTEGER, INTEGERS, REAL, REALS, integer, list_of
from uepspec.conformance._operation import Cases, case, operation, refusal
from uepspec.conformance._verdicts import Tolerance, Values
from uepspec.core.image import Image


@operation(
    "ezw.symbols",
    "EZW-2 EZW-6",
    takes={"stream": HEX("a raw EZW stream of a picture; any other is refused")},
    gives={
        "positions": list_of(INTEGERS)(
            "for P, N, Z and T: the first bit of each, from the header's"
        )
    },
)
def find(stream: bytes) -> list[list[int]]:
    """Where each dominant symbol is."""
    return list(symbols.find(stream).values())


def _stream(draw: Draw, codec: str = "ezw", raw: bool = True) -> bytes:
    image = draw.image(draw.shape(16, 9))
    return stream.encode(image, draw.integer(8, 40), codec=codec, raw=raw, profile=False).stream


@find.cases
def _(draw: Draw) -> Cases:
    yield case("plain", "EZW-2", "Refinement bits lie between the passes.", stream=_stream(draw))
    yield refusal("coded", "EZW-6", "Symbols have no bits.", stream=_stream(draw, raw=False))
    yield refusal("spiht", "EZW-6", "SPIHT has no symbols.", stream=_stream(draw, "spiht"))


@find.fresh(2)
def _(draw: Draw) -> Values:
    return {"stream": _stream(draw)}


@operation(
    "ezw.study",
    "EZW-6",
    takes={
        "image": IMAGE("coded by raw EZW with the default levels"),
        "size": INTEGER("the stream's most bytes"),
        "trials": integer(0, 100)("the occurrences drawn of each symbol; 0 is refused"),
        "seed": INTEGER("for the draws"),
    },
    gives={
        "shares": REALS("of those of P, N, Z and T that occur"),
        "intact": REAL("the PSNR with no error"),
        "damaged": list_of(REALS)("for each of those, the mean PSNR if it is read as each other"),
    },
    verdict=Tolerance(absolute=1e-6, relative=0),
)
def study(image: Image, size: int, trials: int, seed: int) -> tuple[object, ...]:
    """How common each symbol is, and the damage that misreading one does."""
    found = symbols.study(image, size, trials, seed)
    damaged = [list(others.values()) for others in found.damaged.values()]
    return list(found.shares.values()), found.intact, damaged


@study.cases
def _(draw: Draw) -> Cases:
    values = {"image": draw.image((17, 18)), "size": 40, "seed": 5}
    yield case("plain", "EZW-6", "Each symbol is drawn twice.", **values, trials=2)
    yield refusal("no-trials", "EZW-6", "A mean needs a trial.", **values, trials=0)


@study.fresh(1)
def _(draw: Draw) -> Values:
    image = draw.image(draw.shape(12))
    return {"image": image, "size": draw.integer(6, 30), "trials": 1, "seed": draw.seed()}
