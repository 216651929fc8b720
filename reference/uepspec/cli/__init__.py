"""The command line: arguments in, text out."""

from uepspec.cli._main import main

__all__ = ["main"]
