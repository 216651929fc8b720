import json
import sys
from types import SimpleNamespace

import numpy as np
import pytest

from spec_tests.support import picture
from tools import benchmark
from tools.benchmarks import _measure
from uepspec.core.quality import psnr


def test_a_ratio_of_times_is_that_of_the_best_runs(monkeypatch):
    spent, ours = [], iter([0.5, 0.3, 0.4])
    monkeypatch.setattr(_measure, "time", SimpleNamespace(process_time=lambda: sum(spent)))
    line = _measure.time_ratio(
        "", lambda: spent.append(next(ours)), "", lambda: spent.append(0.003), 99, repeats=3
    )
    assert (line.ratio, line.met) == (pytest.approx(100), False)


def test_a_ratio_of_memory_is_that_of_the_peaks():
    line = _measure.memory_ratio("", lambda: np.ones(300_000), "", lambda: np.ones(100_000), None)
    assert (line.ratio, line.met) == (pytest.approx(3, rel=0.05), True)


def test_openjpeg_is_asked_for_the_right_rate():
    image = _measure.enlarged(picture(64, 64, colour=True), 4)
    stream = _measure.openjpeg_encode(image, 1)
    assert len(stream) == pytest.approx(128 * 128 / 8, rel=0.1)
    assert psnr(image, _measure.openjpeg_decode(stream)) > 25


@pytest.mark.parametrize(("target", "status"), [(2, 0), (1.9, 1)])
def test_a_missed_target_is_marked_and_fails_the_run(monkeypatch, capsys, target, status):
    topic = SimpleNamespace(lines=lambda: [_measure.Line("work", "peer", 2.0, 1.0, target)])
    monkeypatch.setitem(sys.modules, "tools.benchmarks.transform", topic)
    assert benchmark.main(["--only", "transform"]) == status
    assert capsys.readouterr().out.count("MISSED") == status
    assert benchmark.main(["--only", "transform", "--json"]) == status
    assert json.loads(capsys.readouterr().out)["lines"][0]["ratio"] == 2
    with pytest.raises(SystemExit):
        benchmark.main(["--only", "nothing"])
