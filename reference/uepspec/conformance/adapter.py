"""Turns Python functions into a command that `uepspec check` can judge."""

import os
import sys
from collections.abc import Callable, Mapping
from typing import Any

from uepspec.conformance._server import answer_lines
from uepspec.conformance._table import operations
from uepspec.core.errors import InputError

__all__ = ["serve"]


def serve(functions: Mapping[str, Callable[..., Any]] | None = None) -> None:
    """Answer requests on standard input until it ends, by `functions` or else by ours (ORA-2).

    Each key names an operation. Its function is called with the arguments by name, as bytes,
    numbers, lists, numpy arrays, `Image`s and `Profile`s, and returns a dict of the results, or
    the only result by itself. It raises `ValueError` to refuse the arguments, and
    `NotImplementedError` where it lacks a feature. What it prints goes to standard error.
    """
    table = operations()
    if functions is None:
        chosen = {name: operation.function for name, operation in table.items()}
    elif unknown := [name for name in functions if name not in table]:
        raise InputError(f"no operation is named {unknown[0]!r}; 'uepspec vectors list' names them")
    else:
        chosen = {name: table[name].adapted(function) for name, function in functions.items()}
    sys.stdout.flush()
    with open(os.dup(1), "wb") as answers:
        os.dup2(2, 1)  # a C library's printf must not get between the answers either
        try:
            for line in answer_lines(sys.stdin.buffer, chosen):
                answers.write(line)
                answers.flush()
        finally:
            sys.stdout.flush()
            os.dup2(answers.fileno(), 1)
