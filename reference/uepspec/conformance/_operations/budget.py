"""How many packets of what size a picture gets, where the user does not say."""

from uepspec.conformance._draw import Draw
from uepspec.conformance._kinds import INTEGER, REAL
from uepspec.conformance._operation import Cases, case, operation, refusal
from uepspec.conformance._verdicts import Values
from uepspec.core import limits
from uepspec.core._rates import size_at
from uepspec.core.image import flat_image
from uepspec.schemes.scheme import Budget
from uepspec.schemes.ulp import OptimalUlp

_PICTURE = {
    "height": INTEGER("of the picture"),
    "width": INTEGER("of the picture"),
    "bpp": REAL("the rate in bits for each pixel, above 0"),
}


@operation("budget.bytes", "BUD-1", takes=_PICTURE, gives={"bytes": INTEGER("that may be sent")})
def size(height: int, width: int, bpp: float | None = None) -> int:
    """The bytes that a rate stands for. A size that GEN-1 or GEN-5 rules out is refused."""
    limits.check_size(height, width)
    return size_at(height * width, bpp)


@size.cases
def _(draw: Draw) -> Cases:
    for width in (1, 4097, 499_999, 600_000):
        why = "Without a rate it is 1 bpp, within bounds."
        yield case(f"default-{width}", "BUD-1", why, height=8, width=width)
    why = "0.29 × 800 / 8 is just below 29 in binary."
    yield case("inexact-rate", "BUD-1", why, height=8, width=100, bpp=0.29).expecting(bytes=29)
    yield case("part-byte", "BUD-1", "A part of a byte is dropped.", height=1, width=15, bpp=1)
    yield case("huge-rate", "BUD-1", "The size stays exact.", height=1, width=1, bpp=1e300)
    yield refusal("zero-rate", "BUD-1", "A rate is above 0.", height=1, width=1, bpp=0)


@size.fresh(3)
def _(draw: Draw) -> Values:
    height, width = draw.shape(4000)
    return {"height": height, "width": width, "bpp": draw.real(0.01, 4, 2) if draw.flag() else None}


@operation(
    "budget.packets",
    "BUD-2 BUD-3",
    takes={
        **_PICTURE,
        "packets": INTEGER("their number, 1 to 8192"),
        "payload": INTEGER("the bytes in each, 1 to 65000"),
    },
    gives={"packets": INTEGER("as given, or chosen"), "payload": INTEGER("as given, or chosen")},
)
def fit(
    height: int,
    width: int,
    bpp: float | None = None,
    packets: int | None = None,
    payload: int | None = None,
) -> Budget:
    """Completes a budget, for a scheme that has no rule of its own."""
    return OptimalUlp().budget(flat_image((height, width), 1, 255), packets, payload, bpp)


@fit.cases
def _(draw: Draw) -> Cases:
    def of(size: float, **given: int) -> Values:
        return {"height": 2, "width": 4, "bpp": size, **given}  # so the rate is the size in bytes

    yield case("default", "BUD-2", "An icon gets 64 packets of 64 bytes.", height=3, width=3)
    for size in (0.5, 64, 65, 4032, 4033, 4200, 89_600, 89_601, 358_000, 358_600):
        why = "Packets grow in number to 64, in size to 1400 bytes, and then in number again."
        yield case(f"bytes-{int(size)}", "BUD-2", why, **of(size))
    for packets in (256, 257):
        why = "Above 256 packets, a symbol is two bytes, and the payload even."
        for each in (0.5, 1, 2, 3):
            yield case(
                f"even-{packets}-{int(each)}", "BUD-2", why, **of(each * packets, packets=packets)
            )
    for size in (4, 14, 15, 25):
        why = "The number of packets is the nearest, and even at a half."
        yield case(f"nearest-{size}", "BUD-2", why, **of(size, payload=10))
    for make, size in (refusal, 89), (case, 90), (case, 110), (refusal, 111):
        why = "Three figures must agree to within one payload."
        yield make(f"all-three-{size}", "BUD-3", why, **of(size, packets=10, payload=10))
    yield case(
        "two-given", "BUD-2", "Nothing is left open.", height=1, width=1, packets=3, payload=5
    )
    for name, most in ("packets", 8192), ("payload", 65000):
        for make, value in (refusal, 0), (case, 1), (case, most), (refusal, most + 1):
            yield make(
                f"{name}-{value}", "GEN-5", "At and past the limits.", **of(99, **{name: value})
            )
    yield refusal("no-room", "BUD-2", "One packet cannot hold it.", **of(65001, packets=1))


@fit.fresh(6)
def _(draw: Draw) -> Values:
    height, width = draw.shape(300)
    options = {
        "bpp": draw.real(0.01, 9, 2),
        "packets": draw.integer(1, 400),
        "payload": draw.integer(1, 1500),
    }
    return {"height": height, "width": width, **{k: v for k, v in options.items() if draw.flag()}}
