import io
import zlib

import numpy as np
import PIL.Image
import pytest

from uepspec.core.errors import InputError
from uepspec.core.quality import psnr
from uepspec.io import sample


def test_the_sample_is_the_same_on_every_machine():
    """FILE-16"""
    assert zlib.crc32(sample.image().samples.tobytes()) == 0x3B19DEB9
    assert zlib.crc32(sample.mask().tobytes()) == 0x7607D04


def test_the_grey_sample_is_the_luma_that_pillow_gives():
    """FILE-16"""
    theirs = np.asarray(PIL.Image.fromarray(sample.image().samples).convert("L"), int)
    difference = np.abs(sample.image(grey=True).samples - theirs)
    assert difference.max() <= 1
    assert difference.mean() < 0.002  # it rounds the weights to 16 bits


@pytest.mark.parametrize(("bpp", "lena"), [(0.125, 30.95), (0.25, 34.08), (0.5, 37.26), (1, 40.77)])
def test_openjpeg_finds_the_sample_as_hard_as_a_photograph(bpp, lena):
    """FILE-16"""
    grey, file = sample.image(grey=True), io.BytesIO()
    options = {"no_jp2": True, "irreversible": True, "quality_layers": [8 / bpp]}
    PIL.Image.fromarray(grey.samples).save(file, "JPEG2000", **options)
    assert psnr(grey, np.asarray(PIL.Image.open(file))) == pytest.approx(lena, abs=1)


def test_the_mask_holds_all_the_red_cloth_above_the_lake():
    """FILE-16"""
    red, green, _ = sample.image().samples[:350].astype(int).transpose(2, 0, 1)
    cloth = red > 2 * green
    assert cloth.sum() > 2000
    assert sample.mask()[:350][cloth].all()
    assert 0.1 < sample.mask().mean() < 0.15


@pytest.mark.parametrize("shape", [(1, 1), (1, 9), (9, 1), (2, 2), (30, 200), (200, 30)])
def test_the_sample_comes_in_any_size(shape):
    """FILE-16"""
    assert sample.image(shape).samples.shape == (*shape, 3)
    assert sample.mask(shape).shape == shape


@pytest.mark.parametrize("make", [sample.image, sample.mask])
@pytest.mark.parametrize("shape", [(0, 1), (8193, 8192)])
def test_a_size_past_the_limits_is_refused(make, shape):
    """FILE-16 GEN-5"""
    with pytest.raises(InputError):
        make(shape)
