"""Reed-Solomon against zfec, and Viterbi against komm. Set-up is timed for Reed-Solomon."""

from collections.abc import Iterator

import komm
import numpy as np
import zfec

from tools.benchmarks._measure import Line, time_ratio
from uepspec.core.random import SplitMix64
from uepspec.fec import convolutional, reed_solomon

_N, _K, _BYTES = 192, 128, 1400
_BLOCKS, _STEPS = 410, 128  # those of a 512x512 picture at 2 bpp in the ATM scheme


def lines() -> Iterator[Line]:
    """Measure each code beside its peer, on the same input."""
    random = SplitMix64(0)
    data = [random.words(_BYTES // 8).tobytes() for _ in range(_K)]
    yield time_ratio(
        "RS(192,128) x 1,400 bytes, encode",
        lambda: reed_solomon.encode(data, _N),
        "zfec",
        lambda: zfec.Encoder(_K, _N).encode(data),
        target=1,
    )
    left = reed_solomon.encode(data, _N)[_N - _K :]
    yield time_ratio(
        "RS(192,128) x 1,400 bytes, decode, 64 data shards lost",
        lambda: reed_solomon.decode([None] * (_N - _K) + left, _K),
        "zfec",
        lambda: zfec.Decoder(_K, _N).decode(list(left), list(range(_N - _K, _N))),
        target=1,
    )

    blocks = convolutional.encode(random.uniforms(_BLOCKS * _STEPS * 3).reshape(_BLOCKS, -1) < 0.5)
    blocks ^= random.uniforms(blocks.size).reshape(blocks.shape) < 0.02
    code = komm.ConvolutionalCode(convolutional.CODE_432.generator)
    peer = komm.ViterbiDecoder(komm.TerminatedConvolutionalCode(code, _STEPS, "zero-termination"))
    theirs = blocks.astype(np.int64)
    yield time_ratio(
        "Viterbi, 410 blocks of 384 bits",
        lambda: convolutional.decode(blocks),
        "komm",
        lambda: peer.decode(theirs),
        target=1,
    )
