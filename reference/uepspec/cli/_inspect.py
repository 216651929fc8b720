"""The command `inspect`."""

import argparse
from collections import Counter
from collections.abc import Mapping
from dataclasses import asdict
from itertools import groupby
from typing import Any

import uepspec
from uepspec.cli._common import DONE, Commands, add_command, progress_bar, report, table
from uepspec.coders import ezw, stream
from uepspec.coders.bitplanes import Step
from uepspec.core.errors import InputError, TooFewPacketsError
from uepspec.core.types import ByteArray
from uepspec.io._files import MAX_FILE_BYTES, naming, read_bytes
from uepspec.io.packets import unframe
from uepspec.schemes import envelope
from uepspec.schemes.table import scheme_by_number
from uepspec.schemes.transfer import sort_packets

_KINDS = ("significance", "descendants", "beyond", "sign", "refinement")


def add_commands(commands: Commands) -> None:
    """Declare the command."""
    parser = add_command(commands, "inspect", "explain a stream or a packet file", _inspect)
    parser.add_argument("input", metavar="FILE")
    meaning = "list each decision of SPIHT or EZW, with its bit position"
    parser.add_argument("--steps", action="store_true", help=meaning)
    parser.add_argument("--mask", metavar="IMAGE", help="the shapes, if they were omitted")


def _inspect(args: argparse.Namespace) -> int:
    data: bytes | None = read_bytes(args.input, MAX_FILE_BYTES)
    mask = None if args.mask is None else uepspec.read_mask(args.mask)
    facts: dict[str, Any] = {}
    with naming(args.input):
        if not stream.recognises(data or b""):
            facts["transfer"], data = _transfer(data or b"", mask)
        if data is not None:
            facts["stream"] = {"bytes": len(data), **stream.describe(data)}
        obstacle = _no_steps(facts.get("stream"), mask)
        if obstacle and args.steps:
            raise InputError(f"no steps can be listed: {obstacle}")
        if not args.json:
            print("\n".join(_section(name, section) for name, section in facts.items()))
        if data is not None and not obstacle:
            facts |= _decisions(args, data, mask, facts["stream"])
    if args.json or "planes" in facts:
        rows = [list(plane.values()) for plane in facts.get("planes", [])]
        report(args, facts, "decisions\n" + table(("plane", *_KINDS), rows))
    return DONE


def _transfer(data: bytes, mask: ByteArray | None) -> tuple[dict[str, Any], bytes | None]:
    """Return the facts of a packet file, and the stream that it gives, if it gives one of ours."""
    source = unframe(data)
    try:
        good = sort_packets(source.packets)
    except TooFewPacketsError:
        raise InputError("this is no stream, and holds no good packet") from None
    first = good.packets[0]
    facts: dict[str, Any] = {
        "scheme": scheme_by_number(first.scheme).name,
        "version": envelope.VERSION,
        "id": f"{first.transfer:08x}",
        "packets": first.count,
        "payload": len(first.payload),
        "received": len(good.packets),
        "missing": [i for i, payload in enumerate(good.incoming.payloads) if payload is None],
        "damaged": good.damaged + source.cut,
        "repeated": good.repeated,
        "foreign": good.foreign,
    }
    try:
        with progress_bar() as progress:
            got = uepspec.recover(source.packets, mask=mask, progress=progress)
    except uepspec.Error as error:
        return facts | {"gives": f"no picture: {error}"}, None
    gives = repr(got.image) if got.has_image else "someone else's stream"
    ours = got.has_image and got.stream and stream.recognises(got.stream)
    return facts | dict(got.details) | {"gives": gives}, got.stream if ours else None


def _no_steps(facts: Mapping[str, Any] | None, mask: ByteArray | None) -> str | None:
    if facts is None or "planes" not in facts or facts["codec"] == "jpeg2000":
        return "the file gives no single stream of SPIHT or EZW"
    if facts.get("shapes") == 0 and mask is None:
        return "the shapes were omitted, so give --mask"
    return None


def _decisions(
    args: argparse.Namespace, data: bytes, mask: ByteArray | None, facts: Mapping[str, Any]
) -> dict[str, Any]:
    """Count the decisions in each plane. Steps are printed as they come, or kept for --json."""
    counts: Counter[tuple[int, str]] = Counter()
    steps = []

    def observe(step: Step) -> None:
        counts[step.plane, step.kind] += 1
        if args.steps and args.json:
            steps.append(asdict(step))
        elif args.steps:
            symbol = ezw.symbol(step) if facts["codec"] == "ezw" else ""
            place = f"bit {step.position}" if facts["raw"] else f"near bit {step.position}"
            print(f"{place}: {step.answer} is {step.meaning}", *([f"({symbol})"] if symbol else []))

    stream.decode(data, mask=mask, observe=observe)
    planes = [
        {"plane": plane} | {kind: counts[plane, kind] for kind in _KINDS}
        for plane in sorted({plane for plane, _ in counts}, reverse=True)
    ]
    return {"planes": planes} | ({"steps": steps} if args.steps else {})


def _section(title: str, facts: Mapping[str, Any]) -> str:
    width = max(map(len, facts))
    shown = {**facts, "missing": _ranges(facts["missing"])} if "missing" in facts else facts
    return "\n".join([title, *(f"  {name:<{width}}  {value}" for name, value in shown.items())])


def _ranges(indices: list[int]) -> str:
    """Write indices as `lose --drop` takes them."""
    runs = [[i for _, i in run] for _, run in groupby(enumerate(indices), lambda p: p[1] - p[0])]
    return ",".join(f"{run[0]}" + f"-{run[-1]}" * (len(run) > 1) for run in runs) or "none"
