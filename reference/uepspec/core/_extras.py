"""The optional packages, imported only when a feature needs one."""

import importlib
from typing import Any

from uepspec.core.errors import MissingExtraError

_PACKAGES = {"PIL": "Pillow", "hypothesis": "Hypothesis"}


def require(module: str, feature: str) -> Any:
    """Import `module`, or say that `feature` needs it and how to install it."""
    try:
        return importlib.import_module(module)
    except ImportError:
        top = module.partition(".")[0]
        package = _PACKAGES.get(top, top)
        raise MissingExtraError(
            f"{feature} needs {package}, which is part of the extra 'full': "
            f"run pip install '.[full]' in uepspec's folder, or pip install {package}"
        ) from None
