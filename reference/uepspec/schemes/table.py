"""Every scheme, by its name and by its number in the envelope."""

from collections.abc import Mapping
from dataclasses import Field, fields
from types import MappingProxyType
from typing import Any, cast

from uepspec.core._checks import one_of
from uepspec.core.errors import InputError, UnsupportedError
from uepspec.schemes.scheme import Scheme

__all__ = ["SCHEMES", "make_scheme", "options_of", "scheme_by_number"]

_ALL: tuple[type[Scheme], ...] = ()

SCHEMES: Mapping[str, type[Scheme]] = MappingProxyType({scheme.name: scheme for scheme in _ALL})


def options_of(scheme: type[Scheme]) -> dict[str, Field[Any]]:
    """Return a scheme's options by name, as `uepspec.schemes.scheme.option` declared them."""
    return {option.name: option for option in fields(cast(Any, scheme)) if option.init}


def make_scheme(name: str, **options: Any) -> Scheme:
    """Return the scheme of this name with these options; one that it lacks is refused."""
    scheme = SCHEMES[one_of("the scheme", str(name).strip().lower(), SCHEMES)]
    known = options_of(scheme)
    for option in options:
        if option not in known:
            offer = ", ".join(known) or "none"
            raise InputError(f"the scheme {scheme.name} has no option '{option}' (it has {offer})")
    return scheme(**options)


def scheme_by_number(number: int) -> type[Scheme]:
    """Return the scheme that an envelope names (PKT-5)."""
    for scheme in _ALL:
        if scheme.number == number:
            return scheme
    raise UnsupportedError(f"the packets use scheme number {number}, which this uepspec lacks")
