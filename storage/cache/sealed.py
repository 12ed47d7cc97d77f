"""JSON with a checksum, so that a damaged record is never taken for another one."""

import hashlib
import json
from collections.abc import Mapping
from typing import Any


def seal(record: Mapping[str, Any]) -> bytes:
    return json.dumps({**record, "checksum": _checksum(record)}, indent=1).encode()


def unseal(content: bytes) -> dict[str, Any] | None:
    """None if it is damaged."""
    try:
        record = json.loads(content)
    except ValueError:
        return None
    if isinstance(record, dict) and record.pop("checksum", None) == _checksum(record):
        return record
    return None


def stated_version(content: bytes) -> int | None:
    """A record's `format_version`, which every format keeps in that place."""
    try:
        return int(json.loads(content)["format_version"])
    except (ValueError, TypeError, KeyError):
        return None


def _checksum(record: Mapping[str, Any]) -> str:
    return hashlib.sha256(json.dumps(record, sort_keys=True).encode()).hexdigest()
