import os
from pathlib import Path

import numpy as np
import pytest
from hypothesis import HealthCheck, settings

from uepspec.core.image import Image

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=50,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def test_data():
    """The folder that holds `images/` and `jpeg2000/`, which the project may not ship."""
    folder = os.environ.get("UEPSPEC_TEST_DATA")
    if not folder:
        pytest.skip("set UEPSPEC_TEST_DATA to a folder with the standard pictures")
    return Path(folder)


@pytest.fixture(scope="session")
def standard_picture(test_data):
    """Gives lena, barbara, goldhill, peppers or zelda by name, read by Pillow."""
    import PIL.Image

    return lambda name: Image(np.asarray(PIL.Image.open(test_data / "images" / f"{name}.pgm")))
