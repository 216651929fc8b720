"""Loss models by name: those of `uepspec.channel.models`, and traces, which may need a file."""

import os
import re

from uepspec.channel import models
from uepspec.channel.model import LossModel
from uepspec.channel.traces import SYNTHETIC_PATHS, Trace, synthetic_trace
from uepspec.core.errors import InputError
from uepspec.io.traces import read_trace

__all__ = ["loss_model", "named_trace"]

_DIGIT = re.compile(r"(.+),\s*lost=([01])", re.DOTALL)


def loss_model(loss: LossModel | str | float) -> LossModel:
    """Return the model that a name or a bare loss rate stands for, or a model as it is (TRACE-13).

    Beside the names that `uepspec.channel.models.parse` knows there are `trace:FILE`,
    `trace:FILE,lost=0` for a string in which 0 means lost, and the synthetic paths.

    >>> print(loss_model("trace:taiwan"))
    trace:taiwan
    """
    if not isinstance(loss, str):
        return models.parse(loss)
    kind, _, source = loss.lstrip().partition(":")
    if kind.strip().lower() != "trace":
        return models.parse(loss)
    if not source:
        raise InputError(f"trace: needs a file, or one of {', '.join(SYNTHETIC_PATHS)}, after it")
    if digit := _DIGIT.fullmatch(source):
        return named_trace(digit[1], lost=int(digit[2]))
    return named_trace(source)


def named_trace(source: str, *, lost: int | None = None) -> Trace:
    """Return a synthetic path or a file's trace. `./taiwan` is the file of such a name."""
    if source.lower() in SYNTHETIC_PATHS:
        return synthetic_trace(source.lower())
    return read_trace(os.path.expanduser(source), lost=lost)
