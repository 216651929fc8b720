import pytest
from hypothesis import given
from hypothesis import strategies as st

from uepspec.core.errors import InputError
from uepspec.core.profile import Profile
from uepspec.io.images import FileWarning
from uepspec.io.profiles import read_profile, write_profile

pytestmark = pytest.mark.filterwarnings("error::uepspec.io.images.FileWarning")


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("profiles") / "profile.csv"


def read(path, text, peak=None, encoding="utf-8"):
    path.write_bytes(text.encode(encoding))
    profile = read_profile(path, peak)
    return profile.sizes.tolist(), pytest.approx(profile.mse.tolist()), profile.peak


@given(st.lists(st.floats(0, 1e10), min_size=1, max_size=6), st.sampled_from([1, 255, 4095]))
def test_a_profile_reads_back_exactly(path, errors, peak):
    """FILE-12"""
    written = Profile([1000 * row for row in range(len(errors))], errors, peak)
    write_profile(path, written)
    back = read_profile(path)
    assert (back.sizes.tolist(), back.mse.tolist()) == (written.sizes.tolist(), errors)
    assert back.peak == peak


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize(
    "text",
    [
        "bytes,mse\n0,650.25\n1000,6.5025\n2000,0\n",
        "Qualité\r\n\r\nPSNR [dB];Size (bytes)\r\ninf;2.000\r\n40,0;1.000\r\n20;0\r\n20;0\r\n",
        "PSNR\tBYTES\tMSE\n1\t0\t650,25\n2\t1000\t6,5025\n3\t2000\t0",
    ],
)
def test_a_profile_is_the_same_however_it_is_saved(path, text, encoding):
    """FILE-3 FILE-4 FILE-5 FILE-12"""
    assert read(path, text, None, encoding) == ([0, 1000, 2000], [650.25, 6.5025, 0], 255)


def test_psnr_is_relative_to_the_peak(path):
    """FILE-12"""
    expected = ([0], [10_000], 1000)
    assert read(path, "bytes,psnr\n0,20", 1000) == expected
    assert read(path, "bytes,psnr,peak\n0,20,1000") == expected


@pytest.mark.parametrize(("first", "blank"), [(100, 255**2 / 12), (9000, 9000)])
def test_a_missing_row_for_no_picture_is_assumed_and_reported(path, first, blank):
    """FILE-13"""
    with pytest.warns(FileWarning, match="no row for 0 bytes"):
        assert read(path, f"bytes,mse\n5,{first}") == ([0, 5], [blank, first], 255)


@pytest.mark.parametrize(
    ("text", "peak", "cause"),
    [
        ("0,100\n5,20", None, "no header line with the columns 'bytes' and 'mse' or 'psnr'"),
        ("kilobytes,mse\n0,100", None, "no header line"),
        ("bytes,mse\n", None, "no rows"),
        ("bytes,mse\n0,9\n5,2\n5,3", None, "line 4: '5' .* listed twice"),
        ("bytes,mse\n-1,9", None, "not a whole number"),
        ("bytes,mse\n0,inf", None, "not finite"),
        ("bytes,psnr\n0,-9999", None, "negative"),
        ("bytes,mse,peak\n0,9,255\n1,8,256", None, "line 3: .* differs"),
        ("bytes,mse,peak\n0,9,255", 1023, "peak is 255, not 1023"),
        ("bytes,mse,peak\n0,9,0", None, "the peak must be"),
        ("bytes,mse\n0,9", 0, "the peak must be"),
    ],
)
def test_an_unclear_profile_is_refused_with_the_cause(path, text, peak, cause):
    """FILE-12"""
    with pytest.raises(InputError, match=cause):
        read(path, text, peak)
