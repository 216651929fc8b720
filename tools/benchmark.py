"""Our time and memory as ratios to peers in the same run, each beside its target.

Run it as `make bench`, or `python -m tools.benchmark --only transform`. It exits with 1 if a
target is missed. Times are CPU times, the best of several runs.
"""

import argparse
import importlib
import json
import os
import pkgutil
import platform
import sys
from collections.abc import Sequence
from dataclasses import asdict
from importlib.metadata import version
from pathlib import Path

if not __package__:  # run as a script, which puts tools/ on the path instead of its parent
    sys.path[0] = str(Path(__file__).resolve().parents[1])
for _variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"):  # idle threads burn CPU time
    os.environ.setdefault(_variable, "1")

from tools import benchmarks  # noqa: E402
from tools.benchmarks._measure import Line  # noqa: E402

_LAYOUT = "{:<58} {:<22} {:>9} {:>9} {:>7} {:>7}  {}"


def topics() -> list[str]:
    """Return the names of the modules in tools/benchmarks that are not private."""
    names = (module.name for module in pkgutil.iter_modules(benchmarks.__path__))
    return sorted(name for name in names if not name.startswith("_"))


def main(arguments: Sequence[str] | None = None) -> int:
    """Measure the chosen topics, print each line as it comes, and return the exit status."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", metavar="A,B", help=f"some of: {', '.join(topics())}")
    parser.add_argument("--json", action="store_true", help="print one JSON value instead")
    args = parser.parse_args(arguments)
    chosen = args.only.split(",") if args.only else topics()
    if unknown := set(chosen) - set(topics()):
        parser.error(f"no topic {min(unknown)!r}: choose from {', '.join(topics())}")
    setting = {
        "machine": f"{platform.system()} {platform.machine()}",
        "python": platform.python_version(),
        "numpy": version("numpy"),
        "pictures": "standard" if os.environ.get("UEPSPEC_TEST_DATA") else "built-in sample",
    }
    if not args.json:
        print(", ".join(f"{key}: {value}" for key, value in setting.items()))
        print(_LAYOUT.format("work", "peer", "ours", "peer's", "ratio", "target", "").rstrip())
    records = []
    for topic in chosen:
        for line in importlib.import_module(f"{benchmarks.__name__}.{topic}").lines():
            records.append({"topic": topic, **asdict(line), "ratio": line.ratio, "met": line.met})
            if not args.json:
                print(_shown(line), flush=True)
    if args.json:
        print(json.dumps({**setting, "lines": records}, allow_nan=False))
    return 0 if all(record["met"] for record in records) else 1


def _shown(line: Line) -> str:
    costs = (_amount(cost, line.unit) for cost in (line.ours, line.theirs))
    target = "" if line.target is None else f"{line.target:g}x"
    verdict = "" if line.met else "MISSED"
    ratio = f"{line.ratio:.2f}x"
    return _LAYOUT.format(line.work, line.peer, *costs, ratio, target, verdict).rstrip()


def _amount(cost: float, unit: str) -> str:
    if unit == "B":
        return f"{cost / 1e6:.1f} MB"
    return f"{cost:.2f} s" if cost >= 1 else f"{cost * 1e3:.1f} ms"


if __name__ == "__main__":
    sys.exit(main())
