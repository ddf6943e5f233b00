"""Read TOML files into dataclasses, and name every mistake by its key and its fix."""

import dataclasses
import difflib
import tomllib
import types
import typing
from collections.abc import Sequence
from pathlib import Path
from typing import Any, TypeVar

from pdsgen.errors import DataError, PdsgenError
from pdsgen.model.context import Context
from pdsgen.profiles.patterns import Pattern
from pdsgen.tables.tolerant.source import read_text

T = TypeVar("T")

FORMAT_VERSIONS = (1, 2)
"""Version 2 added the profile without volumes. Every key of version 1 keeps its meaning."""
_WANTED = {str: "text in quotes", int: "a whole number", bool: "true or false"}


def read_settings(path: Path) -> dict[str, Any]:
    """Return the keys of a profile or config file, without its format version."""
    try:
        settings = tomllib.loads(read_text(path))
    except DataError as error:
        raise PdsgenError(str(error)) from error
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise PdsgenError(
            f'{path} is not valid TOML: {error}. Write each setting as key = "text", in straight quotes.'
        ) from error
    version = settings.pop("format_version", 1)
    if version not in FORMAT_VERSIONS:
        raise PdsgenError(
            f"{path}: format_version is {version!r}, and this pdsgen reads 1 and 2. Upgrade pdsgen."
        )
    return settings


def raise_if_invalid(path: Path, mistakes: Sequence[str]) -> None:
    if mistakes:
        raise PdsgenError(f"{path} needs mending:\n" + "\n".join(f"  {mistake}" for mistake in mistakes))


def suggest_spelling(given: object, known: Sequence[str]) -> str:
    """Return the fix for a word that is not among the known ones."""
    close = difflib.get_close_matches(str(given).lower(), [word.lower() for word in known], n=1)
    if close:
        return f"Did you mean {next(word for word in known if word.lower() == close[0])}?"
    return f"Use one of: {', '.join(known)}."


def convert(kind: type[T], settings: dict[str, Any], path: Path, **supplied: Any) -> T:
    """Return an instance of the dataclass `kind`. What is `supplied` does not come from the file."""
    mistakes: list[str] = []
    result: T = _record(kind, settings, "", mistakes, supplied)
    raise_if_invalid(path, mistakes)
    return result


def _record(kind: Any, table: dict[str, Any], at: str, mistakes: list[str], supplied: dict[str, Any]) -> Any:
    before = len(mistakes)
    hints = typing.get_type_hints(kind)
    fields = {field.name: field for field in dataclasses.fields(kind) if field.name not in supplied}
    values = dict(supplied)
    for key, value in table.items():
        if key in fields:
            values[key] = _value(hints[key], value, at + key, mistakes)
        else:
            mistakes.append(f"{at}{key}: there is no such key. {suggest_spelling(key, list(fields))}")
    for name, field in fields.items():
        if name not in table and field.default is field.default_factory is dataclasses.MISSING:
            mistakes.append(f"{at}{name}: this key is required. Add it.")
    return kind(**values) if len(mistakes) == before else None


def _value(kind: Any, value: Any, key: str, mistakes: list[str]) -> Any:
    origin, arguments = typing.get_origin(kind), typing.get_args(kind)
    if origin in (types.UnionType, typing.Union):
        return value if type(value) in arguments else _value(arguments[0], value, key, mistakes)
    if origin is typing.Literal:
        if value not in arguments:
            mistakes.append(f"{key}: {value!r} is not allowed. {suggest_spelling(value, arguments)}")
        return value
    if origin is tuple and isinstance(value, list):
        return tuple(_value(arguments[0], item, f"{key}[{n}]", mistakes) for n, item in enumerate(value, 1))
    if origin is dict and isinstance(value, dict):
        return {name: _value(arguments[1], item, f"{key}.{name}", mistakes) for name, item in value.items()}
    if kind in (Pattern, Path):
        return _from_text(kind, value, key, mistakes)
    if kind is Context and isinstance(value, str):
        return Context(value)
    if dataclasses.is_dataclass(kind) and isinstance(value, dict):
        return _record(kind, value, f"{key}.", mistakes, {})
    if type(value) is not kind:
        wanted = _WANTED.get(kind, "a list in [ ]" if origin is tuple else "a table of keys")
        mistakes.append(f"{key}: {value!r} does not fit. Give {wanted}.")
    return value


def _from_text(kind: Any, value: Any, key: str, mistakes: list[str]) -> Any:
    if not isinstance(value, str):
        return _value(str, value, key, mistakes)
    try:
        return kind(value)
    except ValueError as error:
        mistakes.append(f"{key}: {error}.")
        return None
