"""zfec as a command for the oracle: uepspec check -- python tools/adapters/with_zfec.py."""

import zfec

from uepspec.conformance.adapter import serve


def encode(data: list[bytes], n: int) -> list[bytes]:
    """Answer rs.encode."""
    _check(len(data), n, data)
    return list(zfec.Encoder(len(data), n).encode(data))


def decode(shards: list[bytes | None], k: int) -> list[bytes]:
    """Answer rs.decode, from the first k shards that are there."""
    arrived = {index: shard for index, shard in enumerate(shards) if shard is not None}
    _check(k, len(shards), list(arrived.values()))
    if len(arrived) < k:
        raise ValueError("too few shards")
    indices = list(arrived)[:k]
    return list(zfec.Decoder(k, len(shards)).decode([arrived[i] for i in indices], indices))


def _check(k: int, n: int, shards: list[bytes]) -> None:
    if n > 256:
        raise NotImplementedError("zfec has GF(256) only")
    if not 1 <= k <= n or len(set(map(len, shards))) > 1:
        raise ValueError("k must be from 1 to n, and the shards of one length")


if __name__ == "__main__":
    serve({"rs.encode": encode, "rs.decode": decode})
