from itertools import combinations, product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from spec_tests.support import komm_or_skip
from uepspec.core.errors import Error, InputError, LimitError
from uepspec.core.random import SplitMix64
from uepspec.fec.convolutional import CODE_432, ERASED, Code, decode, encode
from uepspec.fec.interleaving import deinterleave, interleave

seeds = st.integers(0, 2**32)
rows = st.integers(1, 4).map(lambda n: st.lists(st.integers(0, 7), min_size=n, max_size=n))
codes = st.just(CODE_432) | rows.flatmap(
    lambda row: st.lists(row.filter(any), min_size=1, max_size=3)
).map(Code)


def below(bound, seed, *shape):
    return (SplitMix64(seed).uniforms(int(np.prod(shape))) * bound).astype(int).reshape(shape)


def messages(length):
    """All of them, in dictionary order."""
    return np.array(list(product((0, 1), repeat=length)), int)


@given(codes, st.integers(1, 30), seeds)
def test_encoding_equals_komms(code, steps, seed):
    """CONV-1, CONV-3, CONV-4"""
    message = below(2, seed, steps * code.inputs)
    tail = np.zeros(code.memory * code.inputs, int)
    theirs = komm_or_skip().ConvolutionalCode(code.generator).encode(np.r_[message, tail])
    assert np.array_equal(encode(message, code), theirs)


def test_the_default_is_a_432_code_of_free_distance_4():
    """CONV-2, CONV-5"""
    peer = komm_or_skip().ConvolutionalCode([[1, 1, 1, 1], [0, 3, 2, 1], [0, 2, 5, 5]])
    message = below(2, 0, 384)
    assert np.array_equal(encode(message), peer.encode(np.r_[message, [0] * 6]))
    assert (CODE_432.outputs, CODE_432.inputs, CODE_432.memory) == (4, 3, 2)
    assert CODE_432.free_distance == peer.free_distance() == 4
    assert not peer.is_catastrophic()


@pytest.mark.parametrize(
    ("generator", "distance"), [([[7, 5]], 5), ([[0o117, 0o155]], 10), ([[7, 7, 5]], 8)]
)
def test_textbook_codes_have_their_free_distance(generator, distance):
    """CONV-5"""
    assert Code(generator).free_distance == distance
    assert komm_or_skip().ConvolutionalCode(generator).free_distance() == distance


@given(codes)
@settings(max_examples=30)
def test_the_free_distance_is_the_weight_of_the_lightest_block(code):
    """CONV-5"""
    assert code.free_distance == encode(messages(12)[1:], code).sum(axis=1).min()


@given(codes, st.integers(0, 3), seeds)
@settings(max_examples=150)
def test_viterbi_equals_brute_force(code, steps, seed):
    """CONV-6, CONV-7, CONV-8: the distance, the first of the nearest, and where those differ."""
    candidates = messages(steps * code.inputs)
    blocks = encode(candidates, code)
    received = below(2.6, seed, 6, blocks.shape[1])
    got = decode(received, code)
    for row, block in enumerate(received):
        distances = ((blocks != block) & (block != ERASED)).sum(axis=1)
        nearest = candidates[distances == distances.min()]
        assert got.distance[row] == distances.min()
        assert np.array_equal(got.bits[row], nearest[0])
        assert np.array_equal(got.uncertain[row], (nearest != nearest[0]).any(axis=0))


def test_any_one_error_is_corrected():
    """CONV-5, CONV-6"""
    message = below(2, 1, 384)
    got = decode(encode(message) ^ np.eye(520, dtype=int))
    assert np.all(got.bits == message)
    assert np.all(got.distance == 1)
    assert not got.uncertain.any()


def test_any_three_erasures_are_corrected():
    """CONV-5, CONV-8"""
    message = below(2, 2, 30)
    places = np.array(list(combinations(range(48), 3)))
    received = np.tile(encode(message), (len(places), 1))
    np.put_along_axis(received, places, ERASED, axis=1)
    got = decode(received)
    assert np.all(got.bits == message)
    assert not got.distance.any()
    assert not got.uncertain.any()


@given(seeds, st.floats(0, 0.6))
@settings(max_examples=25)
def test_with_erasures_alone_what_is_certain_is_right_whatever_the_message(seed, share):
    """CONV-8"""
    sent = below(2, seed, 4, 90)
    got = decode(np.where(SplitMix64(seed + 1).uniforms(128) < share, ERASED, encode(sent)))
    assert np.all((got.bits == sent) | got.uncertain)
    assert np.all(got.uncertain == got.uncertain[0])


def test_all_erased_gives_zeros_that_are_all_uncertain():
    """CONV-7, CONV-8"""
    got = decode([ERASED] * 20)
    assert (got.bits.tolist(), got.distance, got.uncertain.all()) == ([0] * 9, 0, True)


def test_a_distance_past_16_bits_is_counted():
    """CONV-6"""
    assert decode(np.tile([0] + [1] * 15, 2200), Code([[1] + [0] * 15])).distance == 33000


@pytest.mark.parametrize("batch", [(0,), (2, 3), (4100,)])
def test_blocks_are_decoded_together_in_any_arrangement(batch):
    """CONV-6"""
    sent = below(2, 3, *batch, 192)
    got = decode(encode(sent))
    assert np.array_equal(got.bits, sent)
    assert got.distance.shape == batch


@pytest.mark.parametrize(
    "generator",
    [[], [[]], [[1], [1, 1]], [[1, 1], [0, 0]], [[-1]], [[1.5]], [7, 5], [[1] * 17], [[2**16]]],
)
def test_what_is_no_generator_is_refused(generator):
    """CONV-1"""
    with pytest.raises(InputError):
        Code(generator)


@pytest.mark.parametrize("bits", [[1], [1, 0, 1, 1], [0, 0, 2], [0.0] * 3, 1, "101", [[1], []]])
def test_what_is_no_message_is_refused(bits):
    """CONV-3"""
    with pytest.raises(InputError):
        encode(bits)


def test_a_block_of_the_wrong_length_is_refused():
    """CONV-9"""
    with pytest.raises(InputError, match="multiple of 4"):
        decode([0] * 9)
    with pytest.raises(InputError, match="tail"):
        decode([0] * 4)
    with pytest.raises(LimitError):
        decode(np.zeros(4 * 2**18 + 4, np.uint8))
    with pytest.raises(LimitError):
        decode([0] * 2049, Code([[2**15]]))


@given(st.lists(st.integers(0, 2), max_size=24) | st.lists(st.integers(), max_size=8))
def test_any_input_is_decoded_or_refused(bits):
    """CONV-6, CONV-9"""
    try:
        got = decode(bits)
    except Error:
        return
    assert got.distance == np.count_nonzero(encode(got.bits) == 1 - np.array(bits))


@given(st.integers(1, 16), st.integers(1, 5))
def test_interleaving_deals_out_in_turn_and_is_undone(depth, length):
    """CONV-10"""
    items = np.arange(2 * depth * length).reshape(2, -1)
    dealt = interleave(items, depth)
    assert all(dealt[1, j % depth, j // depth] == item for j, item in enumerate(items[1]))
    assert np.array_equal(deinterleave(dealt), items)


@pytest.mark.parametrize("depth", [0, 4, 12])
def test_a_depth_that_does_not_divide_the_length_is_refused(depth):
    """CONV-10"""
    with pytest.raises(InputError):
        interleave(np.arange(6), depth)
