"""The PSNR of each coder beside OpenJPEG's, as a Markdown table.

Run it as `python -m tools.compression PICTURE...`, on pictures of 8 bits.
"""

import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

import uepspec
from tools.benchmarks._measure import openjpeg_decode, openjpeg_encode

_RATES = (0.125, 0.25, 0.5, 1.0)
_CODERS: dict[str, dict[str, Any]] = {
    "SPIHT, raw": {"raw": True},
    "SPIHT": {},
    "EZW": {"codec": "ezw"},
    "JPEG 2000": {"codec": "jpeg2000"},
}


def qualities(image: uepspec.Image) -> list[list[float]]:
    """Return for each of our coders, and last for OpenJPEG, the PSNR at each rate."""
    decoded = [
        [uepspec.decode(uepspec.encode(image, bpp=rate, **options)) for rate in _RATES]
        for options in _CODERS.values()
    ]
    decoded.append([openjpeg_decode(openjpeg_encode(image, rate)) for rate in _RATES])
    return [[uepspec.psnr(image, each) for each in row] for row in decoded]


def main(paths: Sequence[str]) -> None:
    """Print a row for each picture, and the mean over all pictures and rates."""
    print("| picture |", " | ".join([*_CODERS, "OpenJPEG"]), "|\n" + "|---" * 6 + "|")
    table = [qualities(uepspec.read_image(path)) for path in paths]
    for path, rows in zip(paths, table, strict=True):
        cells = (" / ".join(f"{value:.2f}" for value in row) for row in rows)
        print(f"| {Path(path).stem} |", " | ".join(cells), "|")
    print("| mean |", " | ".join(f"{value:.2f}" for value in np.mean(table, axis=(0, 2))), "|")


if __name__ == "__main__":
    main(sys.argv[1:])
