"""Lists all that the package promises, a line each, and adds what is new to the stored list."""

import argparse
import dataclasses
import importlib
import inspect
import pkgutil
import re
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import uepspec
from uepspec.cli._main import build_parser
from uepspec.conformance._table import operations

STORED = Path(__file__).parent.parent / "spec_tests" / "promises" / "interface.txt"


def promises() -> set[str]:
    """Return each public name, argument, command, flag and operation."""
    lines = {*_commands("uepspec", build_parser())}
    for module in public_modules():
        for name in getattr(module, "__all__", ()):
            lines.update(_python(f"{module.__name__}.{name}", getattr(module, name)))
    for operation in operations().values():
        takes = [name + "?" * kind.optional for name, kind in operation.takes.fields.items()]
        gives = ",".join(operation.gives.fields)
        lines.add(f"operation {operation.name}({','.join(['*', *takes])}) -> {gives}")
    return lines


def public_modules() -> Iterator[Any]:
    """Yield the package, and each module whose path has no leading underscore."""
    yield uepspec
    for found in pkgutil.walk_packages(uepspec.__path__, "uepspec."):
        if "._" not in found.name:
            yield importlib.import_module(found.name)


def _python(path: str, value: Any) -> Iterator[str]:
    ours = str(getattr(value, "__module__", "")).startswith("uepspec")
    if ours and inspect.isclass(value):
        yield path + ("" if issubclass(value, Exception) else _arguments(value))
        names = {
            name for base in value.__mro__ if "uepspec" in base.__module__ for name in vars(base)
        }
        if dataclasses.is_dataclass(value):
            names |= {field.name for field in dataclasses.fields(value)}
        for name in (name for name in names if not name.startswith("_")):
            yield from _python(f"{path}.{name}", getattr(value, name, None))
    else:
        yield path + (_arguments(value) if ours and callable(value) else "")


def _arguments(function: Any) -> str:
    """Return the arguments' names in order, with ? after one that may be left out."""
    names: list[str] = []
    for argument in inspect.signature(function).parameters.values():
        if argument.kind is argument.KEYWORD_ONLY and "*" not in names:
            names.append("*")
        if argument.name != "self" and not argument.name.startswith("_"):
            required = argument.default is argument.empty and argument.kind < argument.VAR_KEYWORD
            names.append(argument.name + "?" * (not required))
    return f"({','.join(names)})"


def _commands(path: str, parser: argparse.ArgumentParser) -> Iterator[str]:
    yield f"command {path}"
    for action in parser._actions:
        if isinstance(action, argparse._SubParsersAction):
            for name, command in action.choices.items():
                yield from _commands(f"{path} {name}", command)
        elif action.dest != "help":
            yield from (f"command {path} {flag}" for flag in action.option_strings)


def broken(stored: Iterable[str], current: Iterable[str]) -> list[str]:
    """Return the stored promises that the current ones do not keep."""
    now = {name: rest for name, _, rest in (line.partition("(") for line in current)}
    return [
        line
        for line in stored
        for name, _, rest in [line.partition("(")]
        if name not in now or not _extends(rest, now[name])
    ]


def _extends(old: str, new: str) -> bool:
    """Tell whether every call of the old arguments still works, with no result missing."""
    (old_order, old_all, old_gives), (order, every, gives) = _parsed(old), _parsed(new)
    return (
        order[: len(old_order)] == old_order
        and {name.rstrip("?") for name in old_all} <= {name.rstrip("?") for name in every}
        and all(name.endswith("?") for name in every - old_all)
        and old_gives <= gives
    )


def _parsed(rest: str) -> tuple[list[str], set[str], set[str]]:
    """Return the names of the positional arguments, all arguments, and the results."""
    takes, _, gives = rest.partition(")")
    word = re.compile(r"\w+\??").findall
    return re.findall(r"\w+", takes.partition("*")[0]), set(word(takes)), set(word(gives))


if __name__ == "__main__":
    if lost := broken(STORED.read_text().splitlines(), promises()):
        sys.exit("\n".join(["These promises are broken:", *lost]))
    STORED.write_text("".join(f"{line}\n" for line in sorted(promises())))
