import collections
import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from uepspec.core.bits import BitReader, BitWriter, OutOfBitsError
from uepspec.core.errors import FormatError
from uepspec.core.random import SplitMix64

seeds = st.integers(0, 2**64 - 1)


def as_text(writer):
    return "".join(f"{byte:08b}" for byte in writer.to_bytes())


@given(st.lists(st.text("01", min_size=1, max_size=40)), st.binary(max_size=4))
def test_fields_are_joined_most_significant_bit_first(fields, tail):
    """GEN-8."""
    writer = BitWriter()
    for field in fields:
        writer.write(int(field, 2), len(field))
    writer.write_bytes(tail)
    joined = "".join(fields) + "".join(f"{byte:08b}" for byte in tail)
    assert as_text(writer) == joined + "0" * (-len(joined) % 8)
    reader = BitReader(writer.to_bytes())
    assert [reader.read(len(field)) for field in fields] == [int(field, 2) for field in fields]
    assert reader.read_bytes(len(tail)) == tail
    with pytest.raises(OutOfBitsError):
        reader.read(-len(joined) % 8 + 1)


@given(st.integers(0, 2**48), st.integers(0, 12))
def test_a_number_is_its_digits_behind_a_count_of_zeros(value, order):
    """GEN-9."""
    writer = BitWriter()
    writer.write_number(value, order)
    digits = f"{value + 2**order:b}"
    assert as_text(writer)[: writer.position] == "0" * (len(digits) - 1 - order) + digits
    assert BitReader(writer.to_bytes()).read_number(order) == value


def test_endless_numbers_and_overfull_fields_are_refused():
    """GEN-9."""
    with pytest.raises(FormatError, match="impossibly large"):
        BitReader(bytes(6) + b"\x40" + bytes(9)).read_number()
    with pytest.raises(FormatError, match="does not fit"):
        BitWriter().write(4, 2)


def test_the_words_are_the_published_ones():
    """RNG-1: the sequence for the seed 1234567 that ports of SplitMix64 test against."""
    assert SplitMix64(1234567).words(3).tolist() == [
        6457827717110365317,
        3203168211198807973,
        9817491932198370423,
    ]


@given(seeds, st.integers(0, 9), st.integers(1, 2**70))
def test_every_draw_takes_one_word(seed, count, bound):
    """RNG-2, RNG-3."""
    one_by_one, at_once = SplitMix64(seed), SplitMix64(seed)
    words = [one_by_one.word() for _ in range(count + 2)]
    assert at_once.uniforms(count).tolist() == [math.ldexp(w >> 11, -53) for w in words[:count]]
    assert at_once.uniform() == math.ldexp(words[-2] >> 11, -53)
    assert at_once.below(bound) == words[-1] * bound // 2**64


def test_every_permutation_is_about_as_likely():
    """RNG-4."""
    random = SplitMix64(0)
    counts = collections.Counter(tuple(random.permutation(3)) for _ in range(6000))
    assert len(counts) == 6
    assert all(abs(count - 1000) < 100 for count in counts.values())
