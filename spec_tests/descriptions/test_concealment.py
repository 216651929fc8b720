import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from uepspec.core.errors import InputError
from uepspec.core.random import SplitMix64
from uepspec.descriptions import correlation, polyphase
from uepspec.descriptions.concealment import METHODS, conceal
from uepspec.descriptions.correlation import Parameters
from uepspec.wavelet import dwt
from uepspec.wavelet.subbands import subbands

seeds = st.integers(0, 2**32)
ways = st.sampled_from([2, 4])
levels = st.integers(0, 3)


def noise(*shape, seed=0):
    return SplitMix64(seed).uniforms(int(np.prod(shape))).reshape(shape) - 0.5


def transformed(plane, ways, levels):
    return np.array([dwt.forward(part, levels) for part in polyphase.split(plane, ways)])


def picture_of(coefficients, levels):
    return polyphase.merge([dwt.inverse(part, levels) for part in coefficients])


def without(numbers, coefficients):
    lost = np.zeros(coefficients.shape, bool)
    lost[list(numbers)] = True
    return lost


@given(ways, levels, st.sampled_from(METHODS), seeds)
def test_what_arrived_is_kept_and_what_was_lost_is_never_read(ways, levels, method, seed):
    """MD-6"""
    values, lost = noise(ways, 5, 6), noise(ways, 5, 6, seed=seed) > 0
    rho = noise(ways // 2, 3 * levels + 1) if method == "correlate" else None
    result = conceal(values, lost, levels, method, rho)
    assert np.array_equal(result[~lost], values[~lost])
    assert np.array_equal(result, conceal(values + lost, lost, levels, method, rho))
    assert not result[:, lost.all(axis=0)].any()
    assert method != "zero" or not result[lost].any()


@given(ways, levels, st.sampled_from(["duplicate", "interpolate"]), st.sets(st.integers(0, 3)))
def test_concealing_whole_descriptions_equals_rebuilding_samples(ways, levels, method, gone):
    """MD-6, MD-8"""
    plane, gone = noise(10, 14), sorted({number % ways for number in gone})[: ways - 1]
    values = transformed(plane, ways, levels)
    parts = [None if n in gone else part for n, part in enumerate(polyphase.split(plane, ways))]
    concealed = conceal(values, without(gone, values), levels, method)
    assert np.allclose(picture_of(concealed, levels), polyphase.rebuild(parts, (10, 14), method))


def test_interpolation_starts_from_a_twin_with_its_own_holes_filled():
    """MD-8"""
    values, lost = [[[1, 0, 3]], [[0, 7, 0]]], [[[0, 1, 0]], [[1, 0, 1]]]
    # After duplication both are [1, 7, 3]; 0 gets (1 + 7) / 2, and 1 is guessed from [1, 4, 3].
    assert conceal(values, lost, 0, "interpolate").tolist() == [[[1, 4, 3]], [[2.5, 7, 3]]]


def test_each_stage_scales_by_its_own_factors():
    """MD-7"""
    values = np.ones((4, 2, 2))
    result = conceal(values, without([1, 2, 3], values), 1, "correlate", [[1, 2, 3, 4], [5] * 4])
    assert result.reshape(4, 4).tolist() == [[1] * 4, [1, 2, 3, 4], [5] * 4, [5, 10, 15, 20]]


@given(levels, seeds)
def test_a_rho_for_each_subband_is_never_worse_than_one_for_all(levels, seed):
    """MD-9, MD-10: equation 4.15, for one direction and for both together."""
    values = transformed(np.cumsum(noise(9, 12, seed=seed), axis=1), 2, levels)
    first, second = values[:1], values[1:]

    def error(rho, gone):
        rho = np.broadcast_to(rho, (1, 3 * levels + 1))
        return sum(
            np.sum((conceal(values, without([n], values), levels, "correlate", rho) - values) ** 2)
            for n in gone
        )

    for find, gone in ((correlation.scale_factors, [1]), (correlation.correlations, [0, 1])):
        each = find(first, second, levels)
        others = [find(first, second, 0), 0, 1, each + 0.01, each - 0.01]
        assert error(each, gone) <= min(error(other, gone) for other in others) + 1e-12


def test_a_flat_picture_has_a_rho_everywhere():
    """MD-10, MD-12, MD-14, MD-15"""
    flat = np.zeros((1, 4, 4))
    energies = correlation.difference_energies(flat, flat, 2)
    model = correlation.parameters(energies)
    assert correlation.correlations(flat, flat, 2).tolist() == [1] * 7
    assert model == Parameters(0, 0, 0, 0)
    modelled = correlation.model_energies(model, correlation.fit_growth([energies])[0], 2)
    assert correlation.model_correlations(flat, modelled).tolist() == [0] * 7


@given(levels, seeds)
def test_the_true_energies_give_the_true_correlations(levels, seed):
    """MD-11, MD-14: equation 4.16."""
    values = noise(2, 8, 8, seed=seed) + 2 * noise(1, 8, 8)
    energies = correlation.difference_energies(values[:1], values[1:], levels)
    true = correlation.correlations(values[:1], values[1:], levels)
    assert energies.sum() == pytest.approx(np.mean((values - values[[0, 0]]) ** 2))
    assert np.allclose(correlation.model_correlations(values, energies), np.maximum(true, 0))


def test_lost_coefficients_do_not_count_towards_the_energy():
    """MD-14"""
    rho = correlation.model_correlations([[[2, 99]]], [1.0], [[[False, True]]])
    assert rho.tolist() == [0.75]


@pytest.mark.parametrize("name", correlation.GROWTH)
def test_the_model_gives_back_energies_that_obey_it(name):
    """MD-12, MD-13, MD-15"""
    k = np.array(correlation.GROWTH[name])
    energies = np.append(10.0, [np.array([11, 1, 2]) * k**step for step in range(4)])
    energies *= 65 / energies.sum()
    assert correlation.parameters(energies) == Parameters(11, 10, 2, 65)
    assert np.allclose(correlation.model_energies(Parameters(11, 10, 2, 65), k, 4), energies)
    assert np.allclose(correlation.fit_growth([energies]), [k, np.ones(3)])


def test_the_model_copes_with_missing_bands():
    """MD-12, MD-13, MD-15"""
    assert correlation.parameters([1, 4, 0, 0]) == Parameters(65535, 16384, 0, 5)
    assert correlation.model_energies(Parameters(0, 0, 0, 7), (1, 1, 1), 0).tolist() == [7]
    assert np.allclose(correlation.fit_growth([[0.1] * 10]), 1)


@given(st.integers(1, 3), seeds)
def test_the_regression_agrees_with_numpy(pictures, seed):
    """MD-15"""
    energies = np.exp(5 * noise(pictures, 13, seed=seed))
    k, r2 = correlation.fit_growth(energies)
    for orientation in range(3):
        x, y = np.tile(range(4), pictures), np.log(energies[:, 1 + orientation :: 3]).ravel()
        assert np.log(k[orientation]) == pytest.approx(np.polyfit(x, y, 1)[0])
        assert r2[orientation] == pytest.approx(np.corrcoef(x, y)[0, 1] ** 2)


@pytest.mark.parametrize(("name", "gain"), [("lena", 0.96), ("barbara", 2.77), ("goldhill", 1.11)])
def test_the_gain_over_duplication_matches_another_implementation(standard_picture, name, gain):
    """MD-7, MD-10: Yu's Table 4.6 has 0.98, 2.81 and 1.15 dB."""
    plane = np.asarray(standard_picture(name), float) - 128
    values = transformed(plane, 2, 4)
    rho = correlation.correlations(values[:1], values[1:], 4)
    assert len(rho) == len(subbands(plane.shape, 4))
    copied, scaled = (
        np.mean((picture_of(conceal(values, without([1], values), 4, *how), 4) - plane) ** 2)
        for how in (["duplicate"], ["correlate", [rho]])
    )
    assert 10 * np.log10(copied / scaled) == pytest.approx(gain, abs=0.05)


TWINS, NONE_LOST = np.ones((2, 1, 2)), np.zeros((2, 1, 2), bool)


@pytest.mark.parametrize(
    "call",
    [
        lambda: conceal(TWINS, NONE_LOST, 1, "guess"),
        lambda: conceal(TWINS, NONE_LOST, -1, "zero"),
        lambda: conceal(TWINS[:1], NONE_LOST[:1], 1, "zero"),
        lambda: conceal(TWINS, NONE_LOST[:1], 1, "zero"),
        lambda: conceal(TWINS, [[[0]], [[0, 1]]], 1, "zero"),
        lambda: conceal(TWINS, NONE_LOST, 1, "correlate"),
        lambda: conceal(TWINS, NONE_LOST, 1, "correlate", [[1]]),
        lambda: conceal(TWINS, NONE_LOST, 0, "duplicate", [[1]]),
        lambda: correlation.correlations(TWINS, TWINS[:1], 1),
        lambda: correlation.parameters([1, 2]),
        lambda: correlation.parameters([-1]),
        lambda: correlation.model_energies(Parameters(1, 1, 1, 1), (1, 1), 1),
        lambda: correlation.model_energies(Parameters(1, 1, 1, 1), (1, 1, -1), 1),
        lambda: Parameters(65536, 1, 1, 1),
    ],
)
def test_arguments_that_do_not_fit_together_are_refused(call):
    """MD-6, MD-7, MD-12, MD-13"""
    with pytest.raises(InputError):
        call()
