"""JSON records with a checksum, so that a damaged record is never taken for another one."""

import hashlib
import json
from collections.abc import Mapping
from typing import Any


def seal(record: Mapping[str, Any]) -> bytes:
    """Return the record as JSON, with a checksum of its other fields."""
    return json.dumps({**record, "checksum": _checksum(record)}, indent=1).encode()


def unseal(content: bytes) -> dict[str, Any] | None:
    """Return a sealed record without its checksum, or None if it is damaged."""
    try:
        record = json.loads(content)
    except ValueError:
        return None
    if not isinstance(record, dict):
        return None
    stated_checksum = record.pop("checksum", None)
    return record if stated_checksum == _checksum(record) else None


def stated_version(content: bytes) -> int | None:
    """Return a record's `format_version`, or None if it states none.

    Every format keeps its version in that field, so it is read without checking the rest.
    """
    try:
        return int(json.loads(content)["format_version"])
    except (ValueError, TypeError, KeyError):
        return None


def _checksum(record: Mapping[str, Any]) -> str:
    return hashlib.sha256(json.dumps(record, sort_keys=True).encode()).hexdigest()
