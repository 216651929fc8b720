"""Code blocks as units: the layout, records, gains, truncation, and decoding any subset."""

from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from spec_tests.support import picture
from uepspec.coders.jpeg2000 import blocks, codec
from uepspec.coders.jpeg2000.blocks import Layout
from uepspec.core.bits import OutOfBitsError
from uepspec.core.errors import Error, FormatError, InputError
from uepspec.core.image import flat_image
from uepspec.core.quality import mse
from uepspec.core.random import SplitMix64

LAYOUTS = st.builds(
    Layout,
    st.tuples(st.integers(1, 40), st.integers(1, 40)),
    st.sampled_from([1, 3]),
    st.sampled_from([255, 1, 1000, 65535]),
    st.integers(0, 12),
    st.sampled_from([4, 8, 16, 32, 64]),
)
IMAGE = picture(30, 37, colour=True)
LAYOUT = Layout.of(IMAGE, 2, 8)


@pytest.fixture(scope="module")
def coded():
    return blocks.encode(LAYOUT, IMAGE, 700)


@given(LAYOUTS, st.binary(max_size=3))
def test_a_layout_reads_back_and_knows_where_it_ends(layout, more):
    """J2K-18"""
    data = layout.to_bytes()
    assert Layout.read(data + more) == (layout, len(data))
    with pytest.raises(OutOfBitsError):
        Layout.read(data[:-1])


def test_a_layout_and_a_record_have_the_stated_bits():
    """J2K-18 J2K-19"""
    fields = "01011111111", "100000010", "0", "0101", "011", "0", "000"
    assert Layout((512, 3), 1, 255, 5, 32).to_bytes() == int("".join(fields), 2).to_bytes(4)
    (block,) = blocks.encode(Layout((1, 1), 1, 255, 0, 4), [[131.2]])  # 6 steps: three planes
    record = block.unit(7).record
    fields = "1", "01011", "0010", f"1{len(record) - 2:05b}"
    assert record[:2] == int("".join(fields), 2).to_bytes(2)


@given(LAYOUTS)
def test_the_blocks_tile_the_coefficients_from_coarse_to_fine(layout):
    """J2K-17"""
    places = [layout.place(index) for index in range(layout.count)]
    covered = np.zeros((layout.channels, *layout.shape), int)
    for place in places:
        covered[place.area] += 1
        assert 1 <= min(place.shape) <= max(place.shape) <= layout.block_size
    assert (covered == 1).all()
    bands = ["LL", "HL", "LH", "HH"]
    keys = [
        (-p.band.level, bands.index(p.band.orientation), p.component, p.top, p.left) for p in places
    ]
    assert keys == sorted(keys)


@given(LAYOUTS)
@settings(max_examples=20)
def test_real_samples_outside_the_range_come_back_unrounded(layout):
    """J2K-2 J2K-17"""
    shape = layout.shape if layout.channels == 1 else (*layout.shape, 3)
    samples = (SplitMix64(3).uniforms(int(np.prod(shape))).reshape(shape) * 2 - 0.5) * layout.peak
    assert np.allclose(blocks.synthesise(layout, blocks.analyse(layout, samples)), samples)


@pytest.mark.parametrize(
    ("shape", "colour", "levels"), [((9, 11), True, 2), ((3, 203), False, 3), ((99, 1), False, 1)]
)
def test_a_gain_is_the_fall_in_the_energy_of_the_blocks_error_in_the_picture(shape, colour, levels):
    """J2K-7"""
    image = picture(*shape, colour=colour)
    layout = Layout.of(image, levels, 16)
    exact = blocks.analyse(layout, image)
    for block in blocks.encode(layout, image):
        energies, cuts = [], range(0, len(block.sizes), 4)
        for passes in cuts:
            error = np.zeros_like(exact)
            error[block.place.area] = exact[block.place.area] - block.coefficients(passes)
            energies.append(np.square(blocks.synthesise(layout, error) - 128).sum())
        assert np.allclose(block.gains[::4], energies[0] - np.array(energies), rtol=1e-6, atol=1e-6)


def test_the_values_of_lost_units_foretell_the_error(coded):
    """J2K-7 J2K-20"""
    units = blocks.truncate(coded, 700)

    def error(kept):
        coefficients, _ = blocks.decode(LAYOUT, [unit.record for unit in kept])
        return mse(IMAGE, blocks.picture(LAYOUT, coefficients))

    foretold = error(units) + sum(unit.value for unit in units[4::2]) / IMAGE.samples.size
    assert foretold == pytest.approx(error(units[:4] + units[5::2]), rel=0.05)


def test_any_subset_in_any_order_decodes_to_its_own_blocks(coded):
    """J2K-19 J2K-21"""
    units, calls = blocks.truncate(coded, 700), []
    kept = [units[at] for at in SplitMix64(2).permutation(len(units))[::2]]
    records = blocks.split_records(LAYOUT, b"\0".join(unit.record for unit in kept) + bytes(3))
    assert [blocks.record_index(LAYOUT, each) for each in records] == [u.index for u in kept]
    assert [blocks.record_size(LAYOUT, each[:6]) for each in records] == [u.size for u in kept]
    coefficients, known = blocks.decode(LAYOUT, records, lambda *call: calls.append(call))
    for unit in kept:
        block = coded[unit.index]
        assert known[block.place.area].all()
        assert np.array_equal(coefficients[block.place.area], block.coefficients(unit.passes))
        coefficients[block.place.area], known[block.place.area] = 0, False
    assert not known.any()
    assert blocks.picture(LAYOUT, coefficients) == flat_image(IMAGE.shape, 3, 255)
    assert calls[-1] == ("decoding", len(kept), len(kept))


def test_the_record_with_most_passes_counts_and_one_with_none_is_known(coded):
    """J2K-21"""
    records = [coded[0].unit(passes).record for passes in (2, 9, 5)] + [coded[7].unit(0).record]
    coefficients, known = blocks.decode(LAYOUT, records)
    assert np.array_equal(coefficients[coded[0].place.area], coded[0].coefficients(9))
    assert known[coded[7].place.area].all()
    assert not coefficients[coded[7].place.area].any()


def test_a_cut_record_is_dropped_from_a_run_but_refused_alone(coded):
    """J2K-19"""
    first, second = coded[0].unit(9).record, coded[1].unit(9).record
    for size in range(len(second)):
        assert blocks.split_records(LAYOUT, first + second[:size]) == [first]
        with pytest.raises(OutOfBitsError):
            blocks.decode(LAYOUT, [second[:size]])
    with pytest.raises(FormatError, match="names code block 1 of 1"):
        blocks.split_records(Layout((1, 1), 1, 255, 0, 4), b"\x50")


@given(st.integers(0, 700), st.integers(0, 4), st.none() | st.integers(0, 40))
def test_truncation_keeps_to_the_budget_and_the_largest_size(coded, size, overhead, largest):
    """J2K-20"""
    units = blocks.truncate(coded, size, overhead=overhead, largest=largest)
    assert sum(unit.size + overhead for unit in units) <= size
    for unit in units:
        assert unit.record[0]
        assert unit.size == coded[unit.index].sizes[unit.passes] <= (largest or size)
    if largest is None:
        assert sum(unit.size + overhead for unit in units) > size - 12


def test_the_share_of_a_block_that_is_too_large_goes_to_the_others():
    """J2K-8 J2K-20"""
    free = blocks.truncate(blocks.encode(LAYOUT, IMAGE, 400), 400)
    capped = blocks.truncate(blocks.encode(LAYOUT, IMAGE, 400, largest=12), 400, largest=12)
    assert free[0].size > 12 >= capped[0].size
    assert capped[0].index == 0
    assert sum(unit.size for unit in capped) > 390


def test_units_hold_the_same_picture_as_a_codestream():
    """J2K-17"""
    image = picture(17, 12, colour=True)
    layout = Layout.of(image)
    units = blocks.truncate(blocks.encode(layout, image), 10**6)
    coefficients, _ = blocks.decode(layout, [unit.record for unit in units])
    assert blocks.picture(layout, coefficients) == codec.decode(codec.encode(image))


@pytest.mark.parametrize(
    ("samples", "cause"),
    [
        ([[1.0]], "shape"),
        ([[1], [2, 3]], "same length"),
        ([["a", "b"]], "numbers"),
        ([[0, np.nan]], "finite"),
        ([[0, -np.inf]], "finite"),
        ([[0, 1e6]], "too far outside"),
    ],
)
def test_bad_samples_are_refused_with_their_cause(samples, cause):
    """J2K-17 J2K-19"""
    with pytest.raises(InputError, match=cause):
        blocks.encode(Layout((1, 2), 1, 255, 0, 4), samples)


def test_any_bytes_give_a_picture_or_a_refusal():
    """J2K-18 J2K-19 J2K-21"""
    random, pictures = SplitMix64(4), 0
    for _ in range(500):
        data = random.words(1 + random.below(4)).astype(">u8").tobytes()
        with suppress(Error):
            assert Layout.read(data)[1] <= len(data)
        with suppress(Error):
            coefficients, known = blocks.decode(LAYOUT, blocks.split_records(LAYOUT, data))
            pictures += known.any() and blocks.picture(LAYOUT, coefficients).shape == IMAGE.shape
    assert pictures > 10
