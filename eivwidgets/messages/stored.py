"""A message as JSON values, for an .eiv file, and back."""

import math
from collections.abc import Mapping
from typing import Any

from eivwidgets.messages.message import VERBATIM, Doubt, Mend, Message


def as_json(message: Message) -> dict[str, Any]:
    mends = [
        {
            "key": mend.key,
            "action": mend.action,
            "arguments": _packed_all(mend.arguments),
            "values": _packed_all(mend.values),
        }
        for mend in message.mends
    ]
    optional = {
        "values": _packed_all(message.values),
        "mends": mends,
        "points": list(message.points),
        "doubt": isinstance(message, Doubt),
    }
    return {"key": message.key, **{name: item for name, item in optional.items() if item}}


def from_json(stored: Any) -> Message:
    """The message that `as_json` gave. Raises ValueError for anything else."""
    try:
        if stored.keys() - {"key", "values", "mends", "points", "doubt"}:
            raise ValueError("an unknown field")
        mends = [
            Mend(
                _key(m["key"]),
                m["action"],
                _unpacked_all(m["arguments"]),
                _unpacked_all(m["values"]),
            )
            for m in stored.get("mends", ())
        ]
        kind = Doubt if stored.get("doubt") else Message
        values = _unpacked_all(stored.get("values", {}))
        message = kind(_key(stored["key"]), values, mends, stored.get("points", ()))
        if message.key.startswith(f"{VERBATIM}.") and not isinstance(values["text"], str):
            raise ValueError("no text")
    except (AttributeError, KeyError, TypeError, ValueError) as error:
        raise ValueError("not a message") from error
    return message


def _key(key: str) -> str:
    if "." not in key.strip("."):
        raise ValueError(key)
    return key


def _packed_all(values: Mapping[str, Any]) -> dict[str, Any]:
    return {name: _packed(value) for name, value in values.items()}


def _packed(value: Any) -> Any:
    if isinstance(value, Message):
        return {"message": as_json(value)}
    if isinstance(value, Mapping):
        return {"mapping": _packed_all(value)}
    if isinstance(value, tuple):
        return [_packed(item) for item in value]
    if isinstance(value, float) and not math.isfinite(value):
        return {"number": repr(value)}
    return value


def _unpacked_all(values: Mapping[str, Any]) -> dict[str, Any]:
    return {name: _unpacked(value) for name, value in values.items()}


def _unpacked(value: Any) -> Any:
    if isinstance(value, list):
        return [_unpacked(item) for item in value]
    if not isinstance(value, dict):
        return value
    if "message" in value:
        return from_json(value["message"])
    return float(value["number"]) if "number" in value else _unpacked_all(value["mapping"])
