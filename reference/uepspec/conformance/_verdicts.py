"""The three ways to judge a result: exact, within a tolerance, or by its score (ORA-5 to 7)."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from itertools import zip_longest
from typing import Any, ClassVar, TypeAlias

from uepspec.conformance._json import Json, brief, is_number
from uepspec.conformance._kinds import Kind

Values: TypeAlias = Mapping[str, Any]
"""Arguments or results by name, as the library has them: bytes, arrays, pictures."""

Path: TypeAlias = tuple[str | int, ...]


@dataclass(frozen=True)
class Exact:
    """The result must be identical (ORA-5)."""

    name: ClassVar[str] = "exact"


@dataclass(frozen=True)
class Tolerance:
    """Each number may be off by absolute + relative·|ours| (ORA-6).

    If `only` names some results, the others must be identical.
    """

    name: ClassVar[str] = "tolerance"
    absolute: float = 1e-9
    relative: float = 1e-9
    only: tuple[str, ...] = ()

    def bound(self, result: str, expected: float) -> float:
        """Return how far a number in `result` may be from `expected`."""
        if self.only and result not in self.only:
            return 0.0
        return self.absolute + self.relative * abs(expected)


@dataclass(frozen=True)
class Objective:
    """The result must be feasible, and score no less than ours - slack·max(1, |ours|) (ORA-7).

    `score` takes the arguments and a result, and raises `InputError` if that is not feasible.
    `meaning` tells the reader of the spec what is feasible and what the score is.
    """

    name: ClassVar[str] = "objective"
    score: Callable[[Values, Values], float]
    meaning: str
    slack: float = 1e-9

    def bound(self, expected: float) -> float:
        """Return how far a score may fall short of `expected`."""
        return self.slack * max(1.0, abs(expected))


Verdict: TypeAlias = Exact | Tolerance | Objective


@dataclass(frozen=True)
class Difference:
    """The first place where a result differs: `result[index[0]][index[1]]…`.

    Within a string, `offset` is the first differing character, or bit if the string is hex.
    """

    result: str
    index: Path
    detail: str
    offset: int | None = None

    def __str__(self) -> str:
        steps = (f"[{step}]" if isinstance(step, int) else f".{step}" for step in self.index)
        return f"{self.result}{''.join(steps)}: {self.detail}"


def first_difference(
    expected: Json, got: Json, kind: Kind, tolerance: Tolerance | None = None
) -> Difference | None:
    """Compare two results, both objects. Fields that only `got` has are ignored."""
    return next(_differences(expected, got, kind, (), tolerance), None)


def rounded(value: Json, bound: Callable[[float], float]) -> Json:
    """Drop the digits far below each real's bound, which differ between libraries (ORA-10).

    >>> rounded([2 / 3, -1e-17, 7], lambda value: 1e-6)
    [0.6666667, 0.0, 7]
    """
    if isinstance(value, list):
        return [rounded(item, bound) for item in value]
    if isinstance(value, dict):
        return {key: rounded(item, bound) for key, item in value.items()}
    if isinstance(value, float) and bound(value):
        return round(value, -math.floor(math.log10(bound(value) / 4.321))) + 0.0
    return value


def _differences(
    expected: Json, got: Json, kind: Kind, path: Path, tolerance: Tolerance | None
) -> Iterator[Difference]:
    def here(detail: str, offset: int | None = None, *further: str | int) -> Difference:
        result, *index = (*path, *further)
        return Difference(str(result), tuple(index), detail, offset)

    if isinstance(expected, dict) and isinstance(got, dict):
        for key, item in expected.items():
            if key in got:
                yield from _differences(item, got[key], kind.part(key), (*path, key), tolerance)
            else:
                yield here("missing", None, key)
    elif isinstance(expected, list) and isinstance(got, list):
        for at, (ours, theirs) in enumerate(zip(expected, got, strict=False)):
            if type(ours) is not int or type(theirs) is not int or ours != theirs:
                yield from _differences(ours, theirs, kind.part(at), (*path, at), tolerance)
        if len(expected) != len(got):
            yield here(f"expected {len(expected)} items, got {len(got)}")
    elif isinstance(expected, str) and isinstance(got, str):
        if expected != got and (found := _in_string(expected, got, kind.unit)):
            yield here(*found)
    elif detail := _in_scalar(expected, got, str(path[0]), tolerance):
        yield here(detail)


def _in_scalar(expected: Json, got: Json, result: str, tolerance: Tolerance | None) -> str | None:
    if not (is_number(expected) and is_number(got)):
        return None if expected is got else f"expected {brief(expected)}, got {brief(got)}"
    bound = tolerance.bound(result, expected) if tolerance else 0
    if expected == got or (bound and abs(float(got) - float(expected)) <= bound):
        return None
    return f"expected {expected}{f' within {bound:.3g}' if bound else ''}, got {brief(got)}"


def _in_string(expected: str, got: str, unit: str | None) -> tuple[str, int | None] | None:
    """Say how two strings differ, and at which character or, in hex, at which bit."""
    if unit == "byte":
        try:
            ours, theirs = bytes.fromhex(expected), bytes.fromhex(got)
        except ValueError:
            return f"expected hex digits, two for each byte, got {brief(got)}", None
        if ours == theirs:
            return None
        at, (a, b) = _first_unequal(ours, theirs)
        if a is None or b is None:
            return f"expected {len(ours)} bytes, got {len(theirs)}, alike up to there", 8 * at
        bit = 8 * at + 8 - (a ^ b).bit_length()
        return f"byte {at} (bit {bit}): expected {a:02x}, got {b:02x}", bit
    at, (a, b) = _first_unequal(expected, got)
    unit = unit or "character"
    if a is None or b is None:
        return f"expected {len(expected)} {unit}s, got {len(got)}, alike up to there", at
    return f"{unit} {at}: expected {brief(a)}, got {brief(b)}", at


def _first_unequal(first: str | bytes, second: str | bytes) -> tuple[int, tuple[Any, Any]]:
    return next(found for found in enumerate(zip_longest(first, second)) if len(set(found[1])) > 1)
