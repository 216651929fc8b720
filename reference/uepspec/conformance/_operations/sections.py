"""IUEP: each object's section of packets, its receiver, its expected quality and its split."""

from dataclasses import asdict
from functools import partial
from typing import Any

import numpy as np

from uepspec.allocate._split import best_split
from uepspec.allocate.composite import Composite
from uepspec.allocate.expectation import DEFAULT_FLOOR
from uepspec.allocate.plan import Plan
from uepspec.channel.model import LossModel
from uepspec.coders import stream as coder
from uepspec.conformance._draw import Draw
from uepspec.conformance._kinds import (
    BOOLEAN,
    IMAGE,
    INTEGER,
    INTEGER_PLANE,
    LOSS,
    REAL,
    REALS,
    list_of,
    nullable,
    record,
)
from uepspec.conformance._operation import Cases, case, operation, refusal
from uepspec.conformance._operations.allocation import FIGURES, FLOOR, PARITY
from uepspec.conformance._operations.rows import (
    ARRIVALS,
    NEEDED,
    PAYLOADS,
    drawn_plan,
    incoming,
    plan_of,
    without,
)
from uepspec.conformance._verdicts import Objective, Tolerance, Values
from uepspec.core import limits
from uepspec.core.errors import InputError, TooFewPacketsError
from uepspec.core.image import Image
from uepspec.core.objects import label_objects
from uepspec.core.types import FloatArray, IntArray, Shape
from uepspec.schemes import _sections
from uepspec.schemes._boxes import cut_out
from uepspec.schemes._message import write_message
from uepspec.schemes.objects import Iuep
from uepspec.schemes.scheme import Reception

_PLAN = record(plan_of, packets=INTEGER("the packets of the section"), parity=PARITY)


def drawn_labels(draw: Draw, shape: Shape, count: int) -> IntArray:
    """Draw a label image of at most `count` objects."""
    labels = np.zeros(shape, np.int64)
    for number in range(1, count):
        labels[draw.mask(shape)] = number
    return labels


@operation(
    "iuep.pack",
    "OBJ-3 OBJ-4 OBJ-5",
    takes={
        "image": IMAGE("to send"),
        "mask": INTEGER_PLANE("the label image"),
        "payload": INTEGER("the bytes of each packet"),
        "plans": list_of(_PLAN)("one for each object, with as many rows as the payload holds"),
        "omit_shapes": BOOLEAN("leave them out"),
    },
    gives={"payloads": PAYLOADS, "starts": list_of(INTEGER)("their start words")},
)
def pack(
    image: Image, mask: IntArray, payload: int, plans: list[Plan], omit_shapes: bool = False
) -> tuple[list[bytes], list[int]]:
    """Codes each object with raw SPIHT at the default levels, and packs it by a given plan."""
    labels, packets = label_objects(mask, image.shape), []
    limits.check_packets(sum(plan.packets for plan in plans))
    if len(plans) != labels.max() + 1:
        raise InputError("there must be one plan for each object")
    for number, plan in enumerate(plans):
        room, first = _sections.room(plan.packets, limits.check_payload(payload)), plan.runs[0][0]
        if len(plan.parity) != room // plan.symbol or first > _sections.widest_first(plan.packets):
            raise InputError(f"the plan of object {number} does not fit its section")
        encode = partial(coder.encode, size=plan.capacity, raw=True, omit_shapes=omit_shapes)
        cargo = cut_out(image, labels, number, encode)
        rows = write_message(cargo.stream, plan, cargo.tags)
        packets += _sections.address([row.ljust(room, b"\0") for row in rows], first)
    return [each for _, each in packets], [start for start, _ in packets]


def _three_objects(draw: Draw) -> dict[str, Any]:
    mask = np.zeros((5, 7), np.int64)
    mask[1:3, 3:5], mask[0, 0], mask[2, 2] = 1, 2, 2
    plans = [Plan(6, [2] * 5 + [1] * 3), Plan(4, [1] * 8), Plan(3, [1] * 8)]
    return {"image": draw.image((5, 7)), "mask": mask, "payload": 8, "plans": plans}


def _one_section(packets: int, first: int, payload: int) -> dict[str, Any]:
    rows = payload if packets <= 256 else payload // 2 - 1
    plans = [plan_of(packets, [packets - first] * rows)]
    return {"image": Image([[7, 99]]), "mask": [[0, 0]], "payload": payload, "plans": plans}


@pack.cases
def _(draw: Draw) -> Cases:
    three = _three_objects(draw)
    yield case("three", "OBJ-3", "Object 1 fills its box, and the others do not.", **three)
    yield case("shapes-omitted", "OBJ-3", "Fingerprints in their place.", **three, omit_shapes=True)
    yield case("256-packets", "OBJ-4", "The widest first row.", **_one_section(256, 224, 1))
    yield case("257-packets", "OBJ-4", "The size is in the payload.", **_one_section(257, 257, 5))
    yield refusal("first-row-225", "OBJ-4", "No start word says so.", **_one_section(256, 225, 1))


@pack.fresh(4)
def _drawn_sections(draw: Draw) -> Values:
    shape, payload = draw.shape(6), draw.integer(24, 28)
    mask = drawn_labels(draw, shape, draw.integer(1, 3))
    shares = [draw.integer(1, 4) for _ in np.unique(mask)]
    plans = [Plan(share, drawn_plan(draw, share, payload, 24)) for share in shares]
    image = draw.image(shape, colour=draw.flag(4))
    return {"image": image, "mask": mask, "payload": payload, "plans": plans}


@operation(
    "iuep.receive",
    "OBJ-6",
    takes={
        **ARRIVALS,
        "mask": INTEGER_PLANE("the label image, if the shapes were omitted"),
        "object": INTEGER("the only object that is wanted; it must exist"),
    },
    gives={
        "needed": NEEDED,
        "missing": list_of(INTEGER)("the wanted objects that are flat in the picture"),
        "image": nullable(IMAGE)("null if there is no result"),
    },
)
def receive(
    payloads: list[bytes | None],
    starts: list[int | None],
    mask: IntArray | None = None,
    object: int | None = None,
) -> tuple[int, list[int], Image | None]:
    """The receiver of `iuep`. Damaged packets are refused."""
    try:
        got = Iuep.receive(incoming(payloads, starts), Reception(mask=mask, object=object))
    except TooFewPacketsError as error:
        return error.needed, [], None
    return 0, got.details["missing_objects"], got.image


def _only(sent: tuple[list[bytes], list[int]], *kept: int) -> dict[str, Any]:
    lost = [index for index in range(len(sent[0])) if index not in kept]
    return {"payloads": without(sent[0], lost), "starts": without(sent[1], lost)}


def _dots(*tags: list[int], size: int | None = None, peak: int = 255) -> dict[str, Any]:
    """Return sections of one packet, each with one pixel; the last may have another peak."""
    streams = [coder.encode(Image([[9]], p), raw=True).stream[:size] for p in (255, peak)]
    payloads = [
        write_message(streams[each is tags[-1]], Plan(1, [0] * 16), each)[0] for each in tags
    ]
    return {"payloads": payloads, "starts": [0] * len(tags)}


@receive.cases
def _(draw: Draw) -> Cases:
    three = _three_objects(draw)
    sent, bare = pack.function(**three), pack.function(**three, omit_shapes=True)
    everything = range(13)
    for name, kept, wanted in [
        ("all", everything, None),
        ("repaired", [2, 3, 4, 5, 7, 8, 9, 11, 12], None),
        ("one-flat", [*range(6), 9, 10, 11], None),
        ("header-cut", [0, 1, 2, *range(6, 13)], None),
        ("object-0", everything, 0),
        ("object-2-alone", [10, 12], 2),
        ("none", [5, 9], None),
        ("none-of-0", [5, 9, 12], 0),
        ("none-of-1", [5, 9], 1),
        ("too-few-of-0", [5, 8, 9, 10, 11], 0),
        ("too-few-of-1", [*range(6), 9, 12], 1),
        ("too-few-of-2", [5, 6, 7, 8, 12], 2),
        ("no-packet-of-1", [*range(6), 10, 11], 1),
        ("no-packet-of-0", [9, 10, 11], 0),
        ("either-of-two", [5, 10, 11], 1),
    ]:
        why = "Sections of 6, 4 and 3 packets, whose first rows need 4, 3 and 2."
        only = {} if wanted is None else {"object": wanted}
        yield case(name, "OBJ-6", why, **_only(sent, *kept), **only)
    whole = _only(bare, *everything)
    yield case("shapes-omitted", "OBJ-3", "The mask gives them.", **whole, mask=three["mask"])
    yield refusal("no-mask", "OBJ-3", "The shapes were omitted.", **whole)
    for name, wanted in ("object-3", 3), ("object-negative", -1):
        yield refusal(name, "OBJ-6", "No such object.", **_only(sent, *everything), object=wanted)
    for packets, payload in (256, 4), (257, 7):
        long = pack.function(**_one_section(packets, 3, payload) | {"mask": np.zeros((1, 2), int)})
        why = "The last three packets of a section on either side of 256."
        yield case(f"{packets}-packets", "OBJ-4", why, **_only(long, *range(packets - 3, packets)))
    dot, left, right = [0] * 6, [0, 1, 0, 0, 0, 1], [1, 0, 0, 1, 0, 0]
    yield case("object-63", "OBJ-5", "With four margins.", **_dots([63, 0, 1, 2, 3, 4]), object=63)
    for name, arrivals in {
        "65-objects": _dots([0, 64, 0, 0, 0, 0]),
        "counts-differ": _dots(left, [1, 1, 0, 1, 0, 0]),
        "numbers-fall": _dots(right, left),
        "number-twice": _dots(left, [*left]),
        "sizes-differ": _dots(left, [1, 0, 0, 2, 0, 0]),
        "peaks-differ": _dots(left, right, peak=254),
        "too-large": _dots([0, 0, 8192, 8192, 0, 0]),
        "stream-cut": _dots(dot, size=2),
        "before-the-transfer": _dots(dot) | {"starts": [1]},
        "long-without-room": _dots(dot) | {"starts": [0xE000]},
        "first-rows-differ": _dots(left, right) | {"starts": [0, 0x101]},
    }.items():
        yield refusal(name, "OBJ-6", "The sections do not make one picture.", **arrivals)


@receive.fresh(4)
def _(draw: Draw) -> Values:
    sent = pack.function(**_drawn_sections(draw))
    kept = draw.erase(range(len(sent[0])), draw.integer(0, len(sent[0]) // 2))
    return _only(sent, *(index for index in kept if index is not None))


_MEANS = record(**FIGURES, exact=BOOLEAN("false if outcomes were sampled"))


@operation(
    "iuep.expect",
    "OBJ-10 OBJ-11 OBJ-12",
    takes={
        "errors": list_of(REALS)("each object's MSE with 0, 1, …, nᵢ of its packets lost"),
        "pixels": list_of(INTEGER)("of each object, at least 1"),
        "loss": LOSS("the channel"),
        "peak": INTEGER("of the picture"),
        "floor": FLOOR,
    },
    gives={
        "apart": _MEANS("by equation 10"),
        "together": _MEANS("on one channel"),
        "least_psnr_by_lost": REALS("in dB"),
    },
    verdict=Tolerance(1e-5, 1e-7),
)
def expect(
    errors: list[FloatArray],
    pixels: list[int],
    loss: LossModel,
    peak: int = 255,
    floor: float = DEFAULT_FLOOR,
) -> tuple[Values, Values, FloatArray]:
    """The expected quality of a picture of 1 to 64 objects, each in packets of its own."""
    composite = Composite(errors, pixels, peak)
    means = (composite.apart(loss, floor), composite.together(loss, floor))
    apart, together = ({**asdict(expected), "exact": exact} for expected, exact in means)
    return apart, together, composite.least_psnr_by_lost()


def _drawn_objects(draw: Draw, shares: list[int]) -> dict[str, Any]:
    errors = [np.cumsum(draw.integers(share + 1, 1, 12) ** 2) / 4 for share in shares]
    return {"errors": errors, "pixels": [draw.integer(1, 99) for _ in shares]}


@expect.cases
def _(draw: Draw) -> Cases:
    two = {"errors": [[0.0, 400.0, 900.0], [20.0, 60.0]], "pixels": [1, 3]}
    for loss in "independent:0.3", "exponential:0.3", "gilbert:0.3,2":
        yield case(loss.split(":")[0], "OBJ-11", "Two objects.", **two, loss=loss)
    yield case(
        "peak-1", "OBJ-10", "The least.", errors=[[0.0, 1.0]], pixels=[1], loss="0.5", peak=1
    )
    many = _drawn_objects(draw, [3] * 10 + [1])
    yield case("sampled", "OBJ-10 OBJ-11", "2²¹ outcomes.", **many, loss="exponential:0.3")
    wrong: dict[str, Any] = {
        "no-objects": {"errors": [], "pixels": []},
        "no-packets": {"errors": [[1.0], [1.0, 2.0]]},
        "no-pixels": {"pixels": [0, 3]},
        "pixels-missing": {"pixels": [1]},
        "negative-mse": {"errors": [[-0.5, 1.0], [1.0, 2.0]]},
        "peak-0": {"peak": 0},
    }
    for name, change in wrong.items():
        yield refusal(name, "OBJ-10", "That is no picture.", **two | change, loss="0.1")


@expect.fresh(5)
def _(draw: Draw) -> Values:
    shares = [draw.integer(1, 3) for _ in range(draw.integer(1, 3))]
    return _drawn_objects(draw, shares) | {"loss": draw.loss(), "floor": draw.real(20, 40)}


def _table(errors: list[list[float | None]]) -> FloatArray:
    lengths = {len(row) for row in errors}
    if len(lengths) != 1 or not 1 <= min(lengths) <= 513 or len(errors) > limits.MAX_OBJECTS:
        raise InputError("the table has 1 to 64 rows, all of one length from 1 to 513")
    table = np.array([[np.inf if e is None else e for e in row] for row in errors], np.float64)
    if np.any((table < 0) | (table >= 1e100) & np.isfinite(table)):
        raise InputError("an error is from 0 to below 10¹⁰⁰")
    return table


def _split_score(args: Values, result: Values) -> float:
    table, shares = _table(args["errors"]), result["split"]
    if len(shares) != len(table) or min(shares) < 0 or sum(shares) != table.shape[1] - 1:
        raise InputError("the packets are not shared out among the objects")
    if np.isinf(total := table[np.arange(len(table)), shares].sum()):
        raise InputError("an object has a number of packets that it cannot have")
    return -float(total)


@operation(
    "iuep.split",
    "OBJ-8",
    takes={
        "errors": list_of(list_of(nullable(REAL)))(
            "wᵢ·Kᵢ·mᵢ(n) for n = 0, 1, …, N ≤ 512, a row for each object; null rules n out"
        )
    },
    gives={"split": list_of(INTEGER)("the packets of each object")},
    verdict=Objective(
        _split_score, "Shares that sum to N. The score is their errors' sum, negated."
    ),
)
def split(errors: list[list[float | None]]) -> tuple[int, ...]:
    """The best split, from a table of errors. A table that allows none is refused."""
    table = _table(errors)
    bounds = np.nan_to_num(table, posinf=0) // 16 * 16  # as a sender would have: loose
    found = best_split(bounds, lambda i, n: table[i, n], np.zeros(table.shape[1]), 1)
    if found is None:
        raise InputError("no split is possible")
    return found.shares


@split.cases
def _(draw: Draw) -> Cases:
    cliff = [[None, 90, 80, 70, 60, 50], [None, 99, 98, 97, 1, 1]]
    yield case("not-greedy", "OBJ-8", "One object gains only with its fourth packet.", errors=cliff)
    yield refusal("impossible", "OBJ-8", "Both need two of three.", errors=[[None, None, 2, 1]] * 2)


@split.fresh(16)
def _(draw: Draw) -> Values:
    count = draw.integer(1, 5)
    table = draw.integers((count, draw.integer(count + 1, 24)), 0, draw.choice([15, 40, 200]))
    return {"errors": [[None, *row[1:]] for row in table.tolist()]}
