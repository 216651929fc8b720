"""The C implementation in tools/c, written from the specification alone, conforms to it."""

import json
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

SOURCES = Path(__file__).resolve().parents[2] / "tools" / "c"
OPERATIONS = [
    "arithmetic.decode",
    "arithmetic.encode",
    "conv.decode",
    "conv.encode",
    "dwt.forward",
    "dwt.inverse",
    "dwt.levels",
    "dwt.mask",
    "dwt.subbands",
    "gf.inverse",
    "gf.multiply",
    "gf.power",
    "rs.decode",
    "rs.encode",
    "spiht.decode",
    "spiht.encode",
]


def run(*command):
    done = subprocess.run(command, capture_output=True, encoding="utf-8", timeout=300, check=False)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def adapter(tmp_path_factory):
    compiler = next(filter(shutil.which, ["cc", "gcc", "clang"]), None)
    if compiler is None:
        pytest.skip("there is no C compiler (cc, gcc or clang) on the path")
    if shutil.which("make") is None:
        pytest.skip("there is no make on the path")
    out = tmp_path_factory.mktemp("c")
    run("make", "-C", SOURCES, f"OUT={out}", f"CC={compiler}", "CFLAGS=-O1 -Werror")
    return out / "adapter"


def assert_conforms(adapter, *options):
    names = ",".join(OPERATIONS)
    check = [sys.executable, "-m", "uepspec", "check", "--json", "--only", names]
    report = json.loads(run(*check, "--require", names, *options, "--", adapter))
    assert report["conforms"]
    assert (report["failed"], report["unsupported"]) == (0, 0)
    assert len(report["operations"]) == len(OPERATIONS)


def test_it_passes_the_golden_vectors(adapter):
    assert_conforms(adapter)


def test_it_passes_random_cases(adapter, tmp_path):
    pytest.importorskip("hypothesis", reason="random runs need Hypothesis")
    assert_conforms(adapter, "--random", "10", "--seed", "1", "--save", tmp_path)
