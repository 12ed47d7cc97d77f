"""Text that is slow to make and the same for every study, kept in the user's cache folder."""

import gzip
import zlib
from collections.abc import Callable
from contextlib import suppress

from platformdirs import user_cache_path

from whopays.storage.files import replacing


def cached_text(name: str, make: Callable[[], str]) -> str:
    """Gzip's checksum shows a damaged copy. With no writable cache, the text is made anew."""
    path = user_cache_path("whopays") / f"{name}.gz"
    with suppress(OSError, EOFError, zlib.error):
        if text := gzip.decompress(path.read_bytes()).decode():
            return text
    text = make()
    with suppress(OSError):
        path.parent.mkdir(parents=True, exist_ok=True)
        with replacing(path) as partial:
            partial.write_bytes(gzip.compress(text.encode(), compresslevel=1))
    return text
