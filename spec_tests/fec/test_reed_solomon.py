from functools import reduce
from itertools import combinations

import pytest
import zfec
from hypothesis import given, settings
from hypothesis import strategies as st

from uepspec.core.errors import Error, InputError, LimitError, TooFewPacketsError
from uepspec.core.random import SplitMix64
from uepspec.fec.field import GF256, GF65536
from uepspec.fec.reed_solomon import decode, encode, symbol_size

seeds = st.integers(0, 2**32)


def shards_of(k, size, seed=0):
    data = SplitMix64(seed).words(k * size).astype("u1").tobytes()
    return [data[i * size : (i + 1) * size] for i in range(k)]


def keeping(shards, kept):
    kept = set(kept)
    return [shard if index in kept else None for index, shard in enumerate(shards)]


def codes(most):
    return st.integers(1, most).flatmap(lambda n: st.tuples(st.integers(1, n), st.just(n)))


@given(codes(256), st.integers(1, 40), seeds)
def test_up_to_256_shards_the_parity_is_zfecs(code, size, seed):
    """RS-1, RS-2, RS-3"""
    k, n = code
    data = shards_of(k, size, seed)
    assert encode(data, n) == [bytes(shard) for shard in zfec.Encoder(k, n).encode(data)]


@pytest.mark.parametrize("k", [1, 2, 128, 255, 256])
def test_zfec_agrees_at_exactly_256_shards(k):
    """RS-1"""
    data = shards_of(k, 5)
    assert encode(data, 256) == [bytes(shard) for shard in zfec.Encoder(k, 256).encode(data)]
    assert (symbol_size(256), symbol_size(257)) == (1, 2)


@given(codes(700), seeds)
@settings(max_examples=25)
def test_the_shards_are_the_values_of_one_polynomial(code, seed):
    """RS-1, RS-2, RS-3: Horner's rule, which knows nothing of interpolation."""
    k, n = code
    field, size = (GF256, 1) if n <= 256 else (GF65536, 2)
    points = [0, *field.power(range(n - 1))]
    coefficients = [int.from_bytes(shard) for shard in shards_of(k, size, seed)]
    values = reduce(lambda sum_, c: field.multiply(sum_, points) ^ c, coefficients, [0] * n)
    shards = [int(value).to_bytes(size) for value in values]
    assert encode(shards[:k], n) == shards


@given(codes(600), st.integers(0, 6), seeds)
def test_any_k_shards_recover_the_data(code, symbols, seed):
    """RS-5"""
    k, n = code
    data = shards_of(k, symbols * symbol_size(n), seed)
    assert decode(keeping(encode(data, n), SplitMix64(seed).permutation(n)[:k]), k) == data


def test_every_subset_of_a_small_code_recovers_the_data_or_says_what_it_lacks():
    """RS-5, RS-6"""
    data = shards_of(4, 3)
    shards = encode(data, 8)
    for count in range(9):
        for kept in combinations(range(8), count):
            if count >= 4:
                assert decode(keeping(shards, kept), 4) == data
                continue
            with pytest.raises(TooFewPacketsError) as refusal:
                decode(keeping(shards, kept), 4)
            assert refusal.value.needed == 4 - count


def test_the_longest_code_recovers_the_data():
    """RS-1, RS-5"""
    data = shards_of(7800, 4)
    assert decode(keeping(encode(data, 8192), SplitMix64(1).permutation(8192)[:7800]), 7800) == data


def test_only_the_first_k_shards_that_are_there_count():
    """RS-5"""
    data = shards_of(3, 2)
    assert decode([None, *encode(data, 5)[1:4], b"no"], 3) == data


def test_any_kind_of_bytes_serves():
    """RS-3"""
    assert encode([bytearray(b"ab"), memoryview(b"cd")], 3) == encode([b"ab", b"cd"], 3)


@pytest.mark.parametrize(
    ("data", "n", "error", "cause"),
    [
        ([], 3, InputError, "data shards"),
        ([b"a"] * 3, 2, InputError, "from 1 to 2"),
        ([b"a"], 0, InputError, "at least 1"),
        ([b"ab"], 8193, LimitError, "limit"),
        ([b"a", b"bc"], 3, InputError, "one length"),
        ([b"abc"], 257, InputError, "even length"),
        (["text"], 2, InputError, "must be bytes"),
        ([bytes(65002)], 8192, LimitError, "largest transfer"),
    ],
)
def test_what_is_no_code_is_refused(data, n, error, cause):
    """RS-4"""
    with pytest.raises(error, match=cause):
        encode(data, n)


@given(st.lists(st.none() | st.binary(max_size=2), max_size=6), st.integers(-1, 7))
@settings(max_examples=200)
def test_any_shards_give_data_that_agrees_with_them_or_a_refusal(shards, k):
    """RS-4, RS-5"""
    try:
        data = decode(shards, k)
    except Error:
        return
    used = [index for index, shard in enumerate(shards) if shard is not None][:k]
    assert keeping(encode(data, len(shards)), used) == keeping(shards, used)
