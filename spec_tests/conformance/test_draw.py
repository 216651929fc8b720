from hypothesis import given

from uepspec.channel import models
from uepspec.conformance._draw import Draw, strategy
from uepspec.core.random import SplitMix64


def everything(draw):
    shape = draw.shape(12)
    return {
        "shape": shape,
        "mask": draw.mask(shape),
        "image": draw.image(shape, colour=draw.flag(), peak=draw.choice((1, 255, 65535))),
        "profile": draw.profile(30),
        "loss": draw.loss(),
        "erased": draw.erase("abcde", 2),
        "bits": draw.bits(70),
        "real": draw.real(-1, 1, 2),
    }


@given(strategy(everything))
def test_what_is_drawn_is_valid_however_far_it_is_shrunk(drawn):
    """ORA-12"""
    assert drawn["mask"].shape == drawn["image"].shape == drawn["shape"]
    assert drawn["mask"].any()
    assert drawn["profile"].size == 30
    assert models.parse(drawn["loss"])
    assert drawn["erased"].count(None) == 2
    assert len(drawn["bits"]) == 70
    assert abs(drawn["real"]) == round(abs(drawn["real"]), 2) <= 1


def test_a_seeded_draw_takes_one_word_for_each_integer():
    """ORA-11, RNG-3"""
    words = SplitMix64(5).words(9).tolist()
    assert Draw.seeded(5).integers(9, -3, 6).tolist() == [(10 * w >> 64) - 3 for w in words]
