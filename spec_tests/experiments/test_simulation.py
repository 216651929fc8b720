from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import uepspec
from spec_tests.support import picture

IMAGE = picture(24, 24)
BUDGET = {"packets": 8, "payload": 24}


def test_trials_bear_out_the_forecast_on_a_channel_that_was_not_planned_for():
    outcomes = uepspec.simulate(IMAGE, loss=0.1, actual="gilbert:0.4,2", trials=1000, **BUDGET)
    assert [outcome.scheme for outcome in outcomes] == ["elp", "opt-ulp"]
    for outcome in outcomes:
        # The receiver also uses the start of a broken row, which the forecast leaves out.
        assert outcome.mean_psnr > outcome.forecast.expected_psnr - 3 * outcome.standard_error
        assert outcome.mean_mse < outcome.forecast.expected_mse * 1.15
        assert outcome.failures / 1000 < outcome.forecast.failure_probability + 0.05


def test_the_result_does_not_depend_on_how_the_work_is_split():
    options = {"scheme": ["ulp", "eep"], "actual": [0.2, 0.6], "trials": 6, "seed": 3}
    options |= {"packets": 6, "payload": 60}
    with ThreadPoolExecutor(3) as pool:
        assert uepspec.simulate(IMAGE, executor=pool, **options) == uepspec.simulate(
            IMAGE, **options
        )


def test_no_picture_counts_as_flat_grey_and_as_a_failure():
    (outcome,) = uepspec.simulate(
        IMAGE, scheme="h-uep", actual=1.0, trials=2, packets=4, payload=80
    )
    assert outcome.mse == (uepspec.mse(IMAGE, np.full((24, 24), 128, np.uint8)),) * 2
    assert outcome.failures == 2


def test_omitted_shapes_reach_the_simulated_receiver():
    options = {"mask": np.tri(24, dtype=int), "omit_shapes": True, "packets": 8, "payload": 40}
    (outcome,) = uepspec.simulate(IMAGE, scheme="cuep", actual=0.0, trials=1, **options)
    assert outcome.mean_psnr == pytest.approx(outcome.forecast.expected_psnr, abs=0.2)


def test_an_empty_simulation_is_refused():
    with pytest.raises(uepspec.InputError, match="at least one scheme"):
        uepspec.simulate(IMAGE, scheme=[])
