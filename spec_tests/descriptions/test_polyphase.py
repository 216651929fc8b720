import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from uepspec.core.errors import InputError
from uepspec.core.random import SplitMix64
from uepspec.descriptions import polyphase

sides = st.integers(1, 9)


def noise(height, width, seed=0):
    return 255 * SplitMix64(seed).uniforms(height * width).reshape(height, width)


@given(sides, sides, st.sampled_from([2, 4]))
def test_splitting_and_merging_invert(height, width, ways):
    """MD-1"""
    plane = noise(height, width)
    descriptions = polyphase.split(plane, ways)
    assert np.array_equal(polyphase.merge(descriptions), plane)
    assert np.array_equal(polyphase.rebuild(descriptions, plane.shape), plane)


def test_descriptions_are_numbered_by_column_and_then_by_row():
    """MD-1, MD-2"""
    plane = [[0, 2, 0], [1, 3, 1], [0, 2, 0]]
    for number, description in enumerate(polyphase.split(plane, 4)):
        assert set(description.flat) == {number}


@pytest.mark.parametrize(
    ("method", "descriptions", "row"),
    [
        ("interpolate", [[[2, 4, 8]], None], [2, 3, 4, 6, 8]),
        ("interpolate", [None, [[2, 4]]], [2, 2, 3, 4, 4]),
        ("interpolate", [None, [[2, 4]]], [2, 2, 3, 4]),
        ("duplicate", [[[2, 4, 8]], None], [2, 2, 4, 4, 8]),
        ("duplicate", [None, [[2, 4]]], [2, 2, 4, 4, 4]),
        ("duplicate", [[[7]], None], [7]),
    ],
)
def test_guesses_are_flat_at_the_ends(method, descriptions, row):
    """MD-3, MD-4"""
    assert polyphase.rebuild(descriptions, (1, len(row)), method).tolist() == [row]


def test_any_of_four_descriptions_rebuild_the_inside_of_a_ramp():
    """MD-5: interpolation is exact on a bilinear surface."""
    y, x = np.mgrid[:7, :8]
    ramp = 3.0 * x - 2 * y + x * y
    parts = polyphase.split(ramp, 4)
    for there in list(itertools.product([False, True], repeat=4))[1:]:
        some = [part if kept else None for part, kept in zip(parts, there, strict=True)]
        assert np.allclose(polyphase.rebuild(some, ramp.shape)[1:-1, 1:-1], ramp[1:-1, 1:-1])


def test_rows_are_rebuilt_before_columns():
    """MD-2, MD-5"""
    rebuilt = polyphase.rebuild([[[5]], None, None, [[9]]], (2, 2), "duplicate")
    assert rebuilt.tolist() == [[5, 9], [5, 9]]


@pytest.mark.parametrize(
    "call",
    [
        lambda: polyphase.split([[1]], 3),
        lambda: polyphase.split([[1]], 2.0),
        lambda: polyphase.split([[]]),
        lambda: polyphase.split([1, 2]),
        lambda: polyphase.split([[1], [2, 3]]),
        lambda: polyphase.split([["a"]]),
        lambda: polyphase.split([[np.nan]]),
        lambda: polyphase.split([[1e200]]),
        lambda: polyphase.merge([[[1]], [[1, 2]]]),
        lambda: polyphase.merge([[[1]], [[1], [2]]]),
        lambda: polyphase.merge([[[1]]]),
        lambda: polyphase.rebuild([None, None], (1, 2)),
        lambda: polyphase.rebuild([None, [[]]], (1, 1)),
        lambda: polyphase.rebuild([[[1]], None], (1, 3)),
        lambda: polyphase.rebuild([[[1]], None], (1, 2), "zero"),
        lambda: polyphase.rebuild([[[1]], None], (2**20, 2**20)),
    ],
)
def test_what_no_plane_gives_is_refused(call):
    """MD-1, MD-5"""
    with pytest.raises(InputError):
        call()
