from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from uepspec.conformance._operations.budget import fit, size
from uepspec.core.errors import InputError


@given(st.integers(1, 8000), st.integers(1, 8000), st.integers(1, 800))
def test_a_decimal_rate_gives_the_bytes_of_exact_arithmetic(height, width, hundredths):
    """BUD-1"""
    exact = Fraction(hundredths, 100) * height * width // 8
    assert size.function(height, width, hundredths / 100) == exact


@given(st.integers(1, 10**7))
def test_a_chosen_budget_fits_datagrams_and_wastes_little(total):
    """BUD-2: with 8 pixels, the rate is the size in bytes."""
    budget = fit.function(2, 4, total)
    assert total - 2 * budget.packets < budget.size <= total
    assert budget.payload <= 1400
    assert budget.packets <= 256 or budget.payload % 2 == 0


def test_three_figures_must_agree():
    """BUD-3"""
    assert fit.function(2, 4, 110, 10, 10).size == 100
    with pytest.raises(InputError):
        fit.function(2, 4, 111, 10, 10)
