"""Results whose attributes have the names of the command's JSON keys."""

import functools
import types
import typing
from collections.abc import Mapping
from typing import Any

import numpy as np

from ._types import Integers, Reals


class Record:
    """A read-only result. A figure that does not exist for this input is None."""

    def __init__(self, fields: Mapping[str, Any]) -> None:
        kind: type = type(self)
        hints = _hints(kind)
        values = {key: _convert(value, hints.get(key)) for key, value in fields.items()}
        vars(self).update(dict.fromkeys(hints) | values, _fields=fields)

    def to_dict(self) -> dict[str, Any]:
        """The result in plain types, as the command prints it with `--json`."""
        return dict(vars(self)["_fields"])

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError(f"{type(self).__name__} is read-only")

    def __repr__(self) -> str:
        shown = (f"{key}={_brief(getattr(self, key))}" for key in self.to_dict())
        return f"{type(self).__name__}({', '.join(shown)})"


@functools.cache
def _hints(kind: type) -> dict[str, object]:
    return typing.get_type_hints(kind)


def _convert(value: object, hint: object) -> object:
    """A value from JSON as the record, the list of records or the NumPy array that `hint` names."""
    origin, arguments = typing.get_origin(hint), typing.get_args(hint)
    if origin in (typing.Union, types.UnionType):
        return _convert(value, arguments[0])
    if isinstance(value, dict) and isinstance(hint, type) and issubclass(hint, Record):
        return hint(value)
    if isinstance(value, list) and origin is list:
        return [_convert(item, arguments[0]) for item in value]
    if isinstance(value, list) and hint in (Reals, Integers):
        return np.array(value, dtype=float if hint == Reals else np.int64)
    return value


def _brief(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.6g}"
    if isinstance(value, list | np.ndarray) and len(value) > 4:
        return f"[{len(value)} items]"
    return repr(value)
