import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import array_shapes, arrays

from uepspec.core.errors import InputError
from uepspec.wavelet import reversible

PLANES = arrays(
    np.int64,
    array_shapes(min_dims=2, max_dims=2, max_side=11),
    elements=st.integers(-(2**40), 2**40),
)


def plain_line(line):
    """The definition, sample by sample."""
    x, last = [int(value) for value in line], len(line) - 1
    if not last:
        return x

    def around(i):
        return x[abs(i - 1)] + x[last - abs(last - i - 1)]

    for i in range(1, len(x), 2):
        x[i] -= around(i) // 2
    for i in range(0, len(x), 2):
        x[i] += (around(i) + 2) // 4
    return x[0::2] + x[1::2]


@given(PLANES, st.integers(0, 5))
def test_the_transform_is_the_definition_down_the_columns_and_then_along_the_rows(plane, levels):
    """J2K-1"""
    expected = plane.copy()
    region = expected
    for _ in range(levels):
        for line in (*region.T, *region):
            line[:] = plain_line(line)
        region = region[: (len(region) + 1) // 2, : (region.shape[1] + 1) // 2]
    assert np.array_equal(reversible.forward(plane, levels), expected)


@given(PLANES, st.integers(0, 32))
def test_the_inverse_restores_every_sample(plane, levels):
    """J2K-1"""
    assert np.array_equal(reversible.inverse(reversible.forward(plane, levels), levels), plane)


@pytest.mark.parametrize("transform", [reversible.forward, reversible.inverse])
@pytest.mark.parametrize(
    ("plane", "levels", "cause"),
    [
        ([[1.5]], 1, "integers"),
        ([1, 2], 1, "one plane"),
        ([[1], [2, 3]], 1, "same length"),
        ([[-(2**48)]], 1, "magnitudes"),
        (np.zeros((0, 3), int), 1, "height"),
        ([[1]], 33, "levels"),
    ],
)
def test_bad_input_is_refused_with_its_cause(transform, plane, levels, cause):
    """J2K-1"""
    with pytest.raises(InputError, match=cause):
        transform(plane, levels)
