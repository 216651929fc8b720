"""Traces in files: a table of sequence numbers and times, 0s and 1s, or the output of `ping`.

The kind is told from the content. Whatever had to be assumed is in the trace's `notes`.
"""

import re
from dataclasses import replace

import numpy as np

from uepspec.channel.traces import Trace, check_length
from uepspec.core._checks import whole
from uepspec.core.errors import FormatError, LimitError
from uepspec.core.types import BoolArray, FloatArray
from uepspec.io._files import FilePath, naming, shown, write_bytes
from uepspec.io._ping import is_ping, parse_ping
from uepspec.io._sequences import by_sequence, unwrapped
from uepspec.io._text import MAX_LINES, Table, parse_table, read_text

__all__ = ["parse_trace", "read_trace", "write_trace"]

_UNITS = {  # how a heading may end, and the milliseconds in that unit
    "": ("", 1.0),
    "ms": (" (in )?(ms|msecs?|millis|milliseconds)", 1.0),
    "s": (" (in )?(s|secs?|seconds)", 1e3),
    "us": (" (in )?([uμ]s|usecs?|microseconds)", 1e-3),
    "ns": (" (in )?(ns|nsecs?|nanoseconds)", 1e-6),
}
_WHEN = "( ?(time|timestamp|ts|at))?"
_TIMES = {
    "sent": f"(time |t )?(sent|send|tx|departure){_WHEN}",
    "received": f"(time |t )?(received?|recv|rcvd|rx|arrival|arrived){_WHEN}",
    "delay": "delay|latency|rtt|round ?trip( time)?",
    "time": "time|timestamp|ts|t",
}
_COLUMNS = {
    "sequence": "(icmp |rtp )?(seq|sequence)( ?(number|num|no|nr|id))?|packet( ?(number|no|id))?",
    "lost": "(is )?(lost|dropped)|loss",
} | {
    f"{time} {unit}".strip(): f"({heading}){ending}"
    for time, heading in _TIMES.items()
    for unit, (ending, _) in _UNITS.items()
}
_HEADLESS = (("sequence", "sent", "received"), ("sequence", "time"), ("sequence",))
_NOTHING = {"", "-", "--", "nan", "na", "n/a", "#n/a", "null", "none", "lost", "timeout", "*"}
_YES, _NO = {"1", "true", "yes", "y", "lost"}, {"0", "false", "no", "n", ""}
_BETWEEN_BITS = str.maketrans("", "", " \t\n\xa0,;|\"'[]")
_LEGEND = re.compile(r"\b([01]) ?(?:=|:|is|means) ?(lost|loss|received|arrived)\b", re.IGNORECASE)


def read_trace(path: FilePath, *, lost: int | None = None) -> Trace:
    """Return the trace in a file. In a string of 0s and 1s, `lost` is the digit of a loss."""
    text = read_text(path)
    with naming(path):
        return replace(parse_trace(text, lost=lost), name=shown(path))


def parse_trace(text: str, *, lost: int | None = None) -> Trace:
    r"""Return the trace in a text of any of the three kinds (TRACE-7 to TRACE-12).

    >>> parse_trace("seq,rtt_ms\n1,20\n4,22\n2,21\n").lost.tolist()
    [False, False, True, False]
    >>> parse_trace("1101", lost=0).lost.tolist()
    [False, False, True, False]
    """
    if lost is not None:
        whole("the digit that means lost", lost, 0, 1)
    if text.count("\n") > MAX_LINES:
        raise LimitError(f"the trace is over the limit of {MAX_LINES} lines")
    if not text.strip():
        raise FormatError("the trace is empty")
    if is_ping(text):
        return parse_ping(text)
    return _from_digits(text, lost) or _from_table(_find_table(text))


def write_trace(path: FilePath, trace: Trace) -> None:
    """Write a trace as a table with a row for every packet (TRACE-7)."""
    rows = (
        f"{number},{int(lost)},{'' if np.isnan(delay) else f'{delay:.3f}'}\n"
        for number, (lost, delay) in enumerate(zip(trace.lost, trace.delays, strict=True))
    )
    write_bytes(path, ("sequence,lost,delay_ms\n" + "".join(rows)).encode())


def _from_digits(text: str, lost: int | None) -> Trace | None:
    """Read 0s and 1s below any title and remarks, or return None for another text (TRACE-12)."""
    lines = text.split("\n")
    body = [line for line in lines if line.strip() and not line.lstrip().startswith("#")]
    titles = next((n for n, line in enumerate(body) if not re.search(r"[^\W\d]", line)), len(body))
    heading, digits = "\n".join(body[:titles]), "".join(body[titles:]).translate(_BETWEEN_BITS)
    if not digits or digits.strip("01") or re.search(r"(?i)seq|packet *[,;\t]", heading):
        return None
    check_length(len(digits))
    notes: tuple[str, ...] = ()
    if lost is None:
        lost = _stated_digit(text, heading)
    if lost is None:
        lost, notes = (
            1,
            ("1 was read as lost and 0 as received; for the reverse, say that 0 is lost",),
        )
    return Trace(np.frombuffer(digits.encode(), np.uint8) == ord(str(lost)), notes=notes)


def _stated_digit(text: str, heading: str) -> int | None:
    """Return the digit of a loss, if a legend such as `0 = lost` or a column's name tells it."""
    if legend := _LEGEND.search(text):
        return int(legend[1]) if legend[2].lower().startswith("l") else 1 - int(legend[1])
    name = heading.rpartition("\n")[2].translate(_BETWEEN_BITS).lower()
    return {"lost": 1, "loss": 1, "dropped": 1, "received": 0, "arrived": 0}.get(name)


def _find_table(text: str) -> Table:
    """Return the table under its header, or failing that as bare columns of numbers."""
    for names in ((), *_HEADLESS):
        try:
            table = parse_table(text, _COLUMNS, [["sequence"]], headless=names)
        except FormatError as error:
            if "no header line" not in str(error):
                raise
        else:
            above = table.preamble[-1] if names and table.preamble else ""
            if len(names) < 2 or table.separator == " " or table.separator not in above:
                return table
            break  # it has a header, of columns that we do not know
    raise FormatError(
        "this is not a trace: it is no output of ping, no string of 0s and 1s, "
        "and no table with a column 'sequence'"
    )


def _from_table(table: Table) -> Trace:
    """Read rows of packets. One that has no row, or no time of arrival, is lost (TRACE-7)."""
    if not table.lines:
        raise FormatError("the table has no rows")
    numbers = unwrapped(table.whole_numbers("sequence"))
    notes: list[str] = []
    sent, received, delays, time = (_times(table, name) for name in _TIMES)
    told = next((times for times in (delays, received, time) if times is not None), None)
    arrived = np.ones(numbers.size, bool) if told is None else told >= 0
    if received is not None and np.isin(received, (0, 1)).all() and "received" in table.cells:
        arrived, received = received == 1, None  # a flag, not a time
    if "lost" in table.cells:
        arrived = ~_flags(table, "lost")
    if delays is None and sent is not None and received is not None:
        delays = np.where(received >= 0, received - sent, np.nan)
        if np.any(delays[arrived] < 0):
            delays = None
            notes.append("delays are left out: some packets arrive before they were sent")
    elif delays is None and time is not None:
        notes.append(
            "the times were read as times of arrival; head them 'delay_ms' if they are delays"
        )
    if delays is not None and ({"delay"} <= set(table.cells) or {"sent"} <= set(table.cells)):
        notes.append("times were read as milliseconds; a heading such as 'delay_s' says otherwise")
    known = (
        np.full(numbers.size, np.nan) if delays is None else np.where(delays >= 0, delays, np.nan)
    )
    return replace(by_sequence(numbers - numbers.min(), arrived, known), notes=tuple(notes))


def _times(table: Table, time: str) -> FloatArray | None:
    """Return a column of times in ms, with NaN where a cell has none, or None if it is absent."""
    for unit, (_, milliseconds) in _UNITS.items():
        if (name := f"{time} {unit}".strip()) in table.cells:
            words = {"true": "1", "yes": "1", "false": "0", "no": "0"} | dict.fromkeys(_NOTHING, "")
            cells = [words.get(cell.lower(), cell) for cell in table.cells[name]]
            values = replace(table, cells={**table.cells, name: cells}).numbers(name, blank=np.nan)
            return np.where(np.abs(values) < 1e100, values, np.nan) * milliseconds
    return None


def _flags(table: Table, name: str) -> BoolArray:
    words = [re.sub(r"[.,]0+$", "", cell.lower()) for cell in table.cells[name]]
    for row, word in enumerate(words):
        if word not in _YES | _NO:
            raise table.refusal(name, row, "is neither 1 (lost) nor 0 (received)")
    return np.array([word in _YES for word in words])
