"""Protobuf's encoding, for dataclasses whose fields are Annotated[type, field number].

The protocol needs little of protobuf. Doing without its runtime leaves NumPy as the only
dependency, and keeps clear of whichever protobuf version the user's other packages pin.
"""

import dataclasses
import enum
import struct
import typing
from collections.abc import Iterator
from typing import Any, NamedTuple, TypeVar

import numpy as np

T = TypeVar("T")

# A third element of the annotation, where the Python type leaves the encoding open.
FIXED64 = "fixed64"
COMPLEX_FLOATS = "repeated float, I before Q"
PACKED_FLOATS = "repeated float"
PACKED_VARINTS = "repeated uint32"

_VARINT, _EIGHT_BYTES, _DELIMITED, _FOUR_BYTES = 0, 1, 2, 5
_MAX_VARINT_BYTES = 10


class Field(NamedTuple):
    name: str
    kind: Any
    repeated: bool


class OneOf:
    """A message that holds one of its fields: the last to come."""


class Enum(enum.IntEnum):
    """Reads a value from a newer server as 0, which is UNSPECIFIED."""

    @classmethod
    def _missing_(cls, value: object) -> Any:
        return cls(0)


_FIELDS: dict[type, dict[int, Field]] = {}


def fields(message: type) -> dict[int, Field]:
    """Returns a message's fields by their numbers."""
    if message in _FIELDS:
        return _FIELDS[message]
    table = {}
    for name, hint in typing.get_type_hints(message, include_extras=True).items():
        python_type, number, *encoding = typing.get_args(hint)
        inner = typing.get_args(python_type) or (python_type,)
        repeated = not encoding and typing.get_origin(python_type) is tuple
        table[number] = Field(name, encoding[0] if encoding else inner[0], repeated)
    return _FIELDS.setdefault(message, table)


def varint(value: int) -> bytes:
    if not 0 <= value < 1 << 64:
        raise ValueError(f"{value} is negative or too large")
    out = bytearray()
    while value >= 0x80:
        out.append(value & 0x7F | 0x80)
        value >>= 7
    out.append(value)
    return bytes(out)


def read_varint(data: bytes | bytearray, at: int) -> tuple[int, int]:
    """Returns the value and the position after it. Raises IndexError if the data ends first."""
    value = 0
    for count in range(_MAX_VARINT_BYTES):
        byte = data[at + count]
        value |= (byte & 0x7F) << 7 * count
        if byte < 0x80:
            return value, at + count + 1
    raise ValueError("a varint is too long")


def frame(message: object) -> bytes:
    body = encode(message)
    return varint(len(body)) + body


def encode(message: object) -> bytes:
    parts = []
    for number, field in fields(type(message)).items():
        value = getattr(message, field.name)
        for item in () if value is None else value if field.repeated else (value,):
            try:
                wire_type, payload = _encode_value(field.kind, item)
            except (TypeError, ValueError, struct.error) as mistake:
                raise ValueError(f"{field.name}: {mistake}") from None
            parts.append(varint(number << 3 | wire_type))
            if wire_type == _DELIMITED:
                parts.append(varint(len(payload)))
            parts.append(payload)
    return b"".join(parts)


def decode(message: type[T], data: bytes) -> T:
    """Raises ValueError if the data is not such a message."""
    table = fields(message)
    found: dict[Field, list[Any]] = {}
    try:
        for number, raw in _split(data):
            if field := table.get(number):
                if issubclass(message, OneOf) and field not in found:
                    found.clear()
                found.setdefault(field, []).append(raw)
        values = {field.name: _decode_field(field, parts) for field, parts in found.items()}
    except (IndexError, TypeError, AttributeError, struct.error) as damage:
        raise ValueError(f"not a {message.__name__}: {damage}") from None
    return message(**values)


def _encode_value(kind: Any, value: Any) -> tuple[int, bytes]:
    if kind is float or kind == FIXED64:
        return _EIGHT_BYTES, struct.pack("<d" if kind is float else "<Q", value)
    if kind is str or kind is bytes:
        return _DELIMITED, str.encode(value) if kind is str else value
    if kind in (COMPLEX_FLOATS, PACKED_FLOATS):
        return _DELIMITED, np.asarray(value, "<c8" if kind == COMPLEX_FLOATS else "<f4").tobytes()
    if kind == PACKED_VARINTS:
        return _DELIMITED, b"".join(map(varint, value))
    if dataclasses.is_dataclass(kind):
        if not isinstance(value, kind):
            raise TypeError(f"expected a {kind.__name__}, not {type(value).__name__}")
        return _DELIMITED, encode(value)
    if value != int(value):
        raise ValueError(f"{value!r} is not a whole number")
    return _VARINT, varint(int(value))


def _decode_field(field: Field, parts: list[Any]) -> Any:
    """A field may come in parts. Those of a message are merged, and of a number the last stands."""
    if field.repeated:
        return tuple(_decode_value(field.kind, part) for part in parts)
    whole = b"".join(parts) if dataclasses.is_dataclass(field.kind) else parts[-1]
    return _decode_value(field.kind, whole)


def _decode_value(kind: Any, raw: Any) -> Any:
    if kind is float or kind == FIXED64:
        return struct.unpack("<d" if kind is float else "<Q", raw)[0]
    if kind is str:
        return raw.decode()
    return decode(kind, raw) if dataclasses.is_dataclass(kind) else kind(raw + 0)


def _split(data: bytes) -> Iterator[tuple[int, int | bytes]]:
    at = 0
    while at < len(data):
        tag, at = read_varint(data, at)
        if tag & 7 == _VARINT:
            value, at = read_varint(data, at)
            yield tag >> 3, value
            continue
        if tag & 7 == _DELIMITED:
            size, at = read_varint(data, at)
        elif tag & 7 in (_EIGHT_BYTES, _FOUR_BYTES):
            size = 8 if tag & 7 == _EIGHT_BYTES else 4
        else:
            raise ValueError("a field has an unknown wire type")
        if at + size > len(data):
            raise ValueError("a field runs past the end of its message")
        yield tag >> 3, data[at : at + size]
        at += size
