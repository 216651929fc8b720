"""The commands `protect`, `lose` and `recover`."""

import argparse
import re
from collections.abc import Sequence
from dataclasses import asdict
from itertools import compress

import numpy as np

import uepspec
from uepspec._interface import DEFAULT_SCHEME
from uepspec.channel.model import LossModel
from uepspec.cli import _flags
from uepspec.cli._common import DONE, NO, Commands, add_command, progress_bar, report, say
from uepspec.core.errors import InputError, TooFewPacketsError, UnsupportedError
from uepspec.core.types import BoolArray, Progress
from uepspec.io._files import MAX_FILE_BYTES, check_writable, naming, read_bytes, shown, write_bytes
from uepspec.io.packets import PacketFile, unframe, write_packets
from uepspec.io.profiles import read_profile
from uepspec.schemes import envelope
from uepspec.schemes.table import SCHEMES
from uepspec.schemes.transfer import Sent


def add_commands(commands: Commands) -> None:
    """Declare the three commands."""
    parser = add_command(commands, "protect", "turn a picture into packets", _protect)
    parser.add_argument("input", metavar="IMAGE", help="a picture; with --profile, any stream")
    _flags.add_output(parser, "FILE", "the packet file to write")
    meaning = f"one of {', '.join(SCHEMES)} (default: {DEFAULT_SCHEME})"
    parser.add_argument("--scheme", default=DEFAULT_SCHEME, help=meaning)
    _flags.add_loss(parser, "the channel to plan for")
    parser.add_argument("--profile", metavar="CSV", help="the input's MSE after each prefix")
    _flags.add_budget(parser)
    _flags.add_scheme_options(parser)

    parser = add_command(commands, "lose", "drop packets from a packet file", _lose)
    parser.add_argument("input", metavar="FILE", help="a packet file")
    _flags.add_output(parser, "FILE", "the packet file to write")
    how = parser.add_mutually_exclusive_group()
    _flags.add_loss(how, "the channel that loses them")
    how.add_argument("--drop", metavar="LIST", help="their places in the file, such as 0,5,9-12")
    parser.add_argument("--seed", type=int, default=0, help="for --loss (default: 0)")

    parser = add_command(commands, "recover", "make the best picture from packets", _recover)
    parser.add_argument("input", metavar="FILE", help="a packet file")
    add_reception_flags(parser)


def add_reception_flags(parser: argparse.ArgumentParser) -> None:
    """Declare -o and the receiver's own choices."""
    _flags.add_output(parser, "IMAGE", "the picture to write, or someone else's stream")
    parser.add_argument("--stream", action="store_true", help="write the stream, not its picture")
    parser.add_argument("--mask", metavar="IMAGE", help="the shapes, if the sender omitted them")
    parser.add_argument("--object", type=int, metavar="I", help="this object alone [iuep]")
    parser.add_argument("--hard", action="store_true", help="zero fill and hard decisions [atm]")
    parser.add_argument("--bpp", type=float, metavar="RATE", help="decode no further [atm]")


def read_packet_file(path: str) -> PacketFile:
    """Return a file's packets, however damaged, but refuse what plainly is another kind of file."""
    data = read_bytes(path, MAX_FILE_BYTES)
    with naming(path):
        source = unframe(data)
    starts_right = data[2:3] in (b"", bytes([envelope.VERSION]))
    if source.cut and not starts_right and not any(map(_is_sealed, source.packets)):
        raise InputError(f"{shown(path)} is no packet file: make one with protect")
    return source


def _is_sealed(packet: bytes) -> bool:
    try:
        envelope.unseal(packet)
    except InputError as error:
        return isinstance(error, UnsupportedError)
    return True


def finish_recovery(args: argparse.Namespace, packets: Sequence[bytes], cut: int = 0) -> int:
    """Recover, write the result, and report. `cut` more packets were too broken to list."""
    mask = None if args.mask is None else uepspec.read_mask(args.mask)
    try:
        with progress_bar() as progress:
            got = uepspec.recover(
                packets,
                bpp=args.bpp,
                hard=args.hard,
                mask=mask,
                object=args.object,
                progress=progress,
            )
    except TooFewPacketsError as error:
        say(str(error))
        if args.json:
            rejected = len(packets) + cut - error.received
            report(
                args, {"received": error.received, "rejected": rejected, "needed": error.needed}, ""
            )
        return NO
    if got.has_image and not args.stream:
        uepspec.write_image(args.output, got.image)
        result = f"a picture of {got.image.width}x{got.image.height}"
    elif got.stream is None:
        raise InputError(f"{got.scheme} sends no single stream: leave out --stream")
    else:
        write_bytes(args.output, got.stream)
        result = f"the stream's first {len(got.stream)} bytes"
    _flags.say_notes(got.notes)
    counts = {"received": got.received, "rejected": got.rejected + cut, "packets": got.count}
    text = (
        f"{got.received} of {got.count} packets ({got.scheme}) received, "
        f"{counts['rejected']} rejected: wrote {result} to {shown(args.output)}"
    )
    report(args, {**got.details, **counts, "scheme": got.scheme, "notes": got.notes}, text)
    return DONE


def _protect(args: argparse.Namespace) -> int:
    check_writable(args.output)
    model = _flags.channel(args.loss)
    with progress_bar() as progress:
        sent = _packets_for(args, model, progress)
    _flags.say_if_milder(model, len(sent.packets))
    write_packets(args.output, sent.packets)
    _flags.say_notes(sent.notes)
    figures = {
        **sent.details,
        **asdict(sent.forecast),
        "scheme": sent.scheme.name,
        "packets": len(sent.packets),
        "payload": sent.payload,
        "header": envelope.SIZE,
        "notes": sent.notes,
    }
    report(args, figures, _summary(sent, args))
    return DONE


def _packets_for(args: argparse.Namespace, loss: LossModel, progress: Progress | None) -> Sent:
    common = {name: getattr(args, name) for name in ("scheme", "packets", "payload")}
    common |= {"loss": loss, "progress": progress}
    if args.profile is None:
        image = uepspec.read_image(args.input)
        options = _flags.scheme_options(args, image.shape)
        return uepspec.protect(image, bpp=args.bpp, **common, **options)
    if args.bpp is not None:
        raise InputError("a stream has no pixels to count: give --packets and --payload, not --bpp")
    data, profile = read_bytes(args.input, MAX_FILE_BYTES), read_profile(args.profile)
    sent = uepspec.protect_stream(data, profile, **common, **_flags.scheme_options(args, None))
    if profile.size < len(data):
        say(f"the stream has {len(data)} bytes, but by its profile only {profile.size} count")
    return sent


def _summary(sent: Sent, args: argparse.Namespace) -> str:
    count, floor = len(sent.packets), getattr(sent.scheme, "floor", None)
    failure = "no picture" if floor is None else f"less than {floor:g} dB"
    lines = [
        f"wrote {count} packets of {envelope.SIZE} + {sent.payload} bytes ({sent.scheme.name}) "
        f"to {shown(args.output)}",
        f"expected on {args.loss}: {sent.expected_psnr:.2f} dB, MSE {sent.expected_mse:.4g}; "
        f"chance of {failure}: {100 * sent.failure_probability:.3g} %",
    ]
    if by_lost := sent.details.get("psnr_by_lost"):
        steps = dict.fromkeys(count * tenths // 10 for tenths in (0, 1, 2, 3, 5, 7))
        lines.append(", ".join(f"{lost} lost: {by_lost[lost]:.2f} dB" for lost in steps))
    if split := sent.details.get("packets_per_object"):
        lines.append(f"packets for each object: {', '.join(map(str, split))}")
    return "\n".join(lines)


def _lose(args: argparse.Namespace) -> int:
    source = read_packet_file(args.input)
    count = len(source.packets)
    if source.cut:
        say(f"{shown(args.input)}: its last packet is cut short, and is left out")
    if args.drop is not None:
        lost = _listed(args.drop, count)
    else:
        model = _flags.channel(args.loss)
        lost = model.pattern(count, args.seed) if count else np.zeros(0, bool)
    write_packets(args.output, compress(source.packets, ~lost))
    figures = {"packets": count, "lost": int(lost.sum()), "dropped": np.flatnonzero(lost)}
    report(args, figures, f"dropped {lost.sum()} of {count} packets: wrote {shown(args.output)}")
    return DONE


def _listed(text: str, count: int) -> BoolArray:
    lost = np.zeros(count, bool)
    for part in filter(None, map(str.strip, text.split(","))):
        span = re.fullmatch(r"([0-9]{1,9})(?:\s*-\s*([0-9]{1,9}))?", part)
        if not span or int(span[1]) > int(span[2] or span[1]):
            raise InputError(f"--drop takes numbers and rising ranges such as 9-12, not {part!r}")
        first, last = int(span[1]), int(span[2] or span[1])
        if last >= count:
            raise InputError(
                f"--drop names packet {last}, but the file has {count}, counted from 0"
            )
        lost[first : last + 1] = True
    return lost


def _recover(args: argparse.Namespace) -> int:
    check_writable(args.output)
    source = read_packet_file(args.input)
    return finish_recovery(args, source.packets, int(source.cut))
