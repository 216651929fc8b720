import zlib
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

import uepspec
from spec_tests.support import picture
from uepspec.core.errors import FormatError, InputError, TooFewPacketsError, UnsupportedError
from uepspec.core.image import flat_image
from uepspec.schemes import envelope
from uepspec.schemes.envelope import Packet
from uepspec.schemes.table import SCHEMES, make_schemes
from uepspec.schemes.ulp import Elp

IMAGE = picture(16, 16)
SENT = uepspec.protect(IMAGE, packets=10, payload=20)
OTHER = uepspec.protect(picture(16, 16, seed=1), packets=10, payload=20)


def crc32(data):
    """By long division, a bit at a time."""
    register = 0xFFFFFFFF
    for byte in data:
        register ^= byte
        for _ in range(8):
            register = register >> 1 ^ 0xEDB88320 * (register & 1)
    return register ^ 0xFFFFFFFF


def test_the_envelope_is_the_one_that_the_spec_spells():
    """PKT-1, PKT-2, PKT-4."""
    fields = bytes.fromhex("01 07 0a0b0c0d 0102 0304 0506")
    packet = Packet(7, 0x0A0B0C0D, 0x102, 0x304, 0x506, b"hi")
    assert envelope.seal(packet) == fields + crc32(fields + b"hi").to_bytes(4) + b"hi"
    assert envelope.unseal(envelope.seal(packet)) == packet
    assert envelope.unseal(SENT.packets[3]).transfer == crc32(
        b"".join(p[16:] for p in SENT.packets)
    )
    assert uepspec.protect(IMAGE, packets=10, payload=20).packets == SENT.packets


def test_every_flipped_bit_and_every_cut_is_noticed():
    """PKT-3."""
    good = SENT.packets[0]
    flips = [(int.from_bytes(good) ^ 1 << bit).to_bytes(len(good)) for bit in range(8 * len(good))]
    for bad in flips + [good[:size] for size in range(len(good))]:
        with pytest.raises(FormatError, match="damaged"):
            envelope.unseal(bad)


def test_newer_packets_are_refused_by_name():
    """PKT-3, PKT-5, PKT-7."""
    fields, payload = b"\2" + SENT.packets[0][1:12], b"x"
    newer = fields + zlib.crc32(fields + payload).to_bytes(4) + payload
    with pytest.raises(UnsupportedError, match="version 2"):
        uepspec.recover([newer])
    assert "version 2" in uepspec.recover([newer, *SENT.packets]).notes[0]
    with pytest.raises(UnsupportedError, match="scheme number 99"):
        uepspec.recover([envelope.seal(replace(envelope.unseal(SENT.packets[0]), scheme=99))])


def test_the_schemes_have_the_numbers_of_the_spec():
    """PKT-5."""
    names = "elp ulp l-ulp opt-ulp cuep iuep atm eep s-uep p-uep h-uep mdc"
    assert {scheme.number: name for name, scheme in SCHEMES.items()} == dict(
        enumerate(names.split(), 1)
    )


@given(
    st.sets(st.sampled_from(SENT.packets), min_size=8),
    st.lists(st.sampled_from(OTHER.packets), max_size=7),
    st.lists(st.binary(max_size=40) | st.sampled_from([p[:-1] for p in SENT.packets]), max_size=5),
    st.randoms(),
)
def test_the_result_is_what_the_good_packets_give_and_the_rest_are_counted(
    good, foreign, damaged, random
):
    """PKT-6, PKT-7."""
    arrivals = [*sorted(good), *sorted(good)[:2], *foreign, *damaged]
    random.shuffle(arrivals)
    got = uepspec.recover(arrivals)
    assert got.image == uepspec.recover(sorted(good)).image
    assert (got.received, got.rejected) == (len(good), len(arrivals) - len(good))
    assert any("other transfer" in note for note in got.notes) == bool(foreign)


def test_a_tie_between_transfers_does_not_depend_on_order():
    """PKT-6."""
    both = SENT.packets + OTHER.packets
    assert uepspec.recover(both).image == uepspec.recover(both[::-1]).image


def test_what_is_no_packet_is_refused():
    """PKT-7."""
    with pytest.raises(TooFewPacketsError, match="2 are damaged"):
        uepspec.recover([b"", b"junk"])
    with pytest.raises(InputError, match="must be bytes"):
        uepspec.recover(SENT.packets[0])
    with pytest.raises(InputError, match="opt-ulp has no option 'hard'"):
        uepspec.recover(SENT.packets, hard=True)


@given(st.integers(1, 3000), st.integers(1, 3000), st.none() | st.floats(0.05, 4))
def test_a_default_budget_fits_datagrams_and_the_rate(height, width, bpp):
    """PKT-8."""
    budget = Elp().budget(flat_image((height // 3 + 1, width), 1, 255), None, None, bpp)
    pixels = (height // 3 + 1) * width
    allowed = min(max(pixels / 8, 4096), 500_000) if bpp is None else max(1, bpp * pixels / 8)
    assert budget.payload <= 1400
    assert allowed - 2 * budget.packets <= budget.size <= allowed + 1e-6


def test_the_rates_of_cai_li_and_chen_give_their_packet_counts():
    """PKT-8."""
    image = flat_image((512, 512), 1, 255)
    counts = [Elp().budget(image, None, 100, bpp).packets for bpp in (0.125, 0.25, 0.5)]
    assert counts == [41, 82, 164]
    with pytest.raises(InputError, match="give two of the three"):
        Elp().budget(image, 41, 100, 0.5)


def test_an_option_goes_to_the_schemes_that_have_it_or_is_refused():
    layered, parallel = make_schemes(["L-ULP", "p-uep"], {"layers": 2, "seed": 5})
    assert (layered.layers, parallel.seed) == (2, 5)
    with pytest.raises(InputError, match="'ways' is not an option of elp, but of mdc"):
        make_schemes(["elp"], {"ways": 4})
    with pytest.raises(InputError, match="must be one of elp"):
        make_schemes(["best"], {})
