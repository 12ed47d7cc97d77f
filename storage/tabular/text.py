"""From a file's bytes to UTF-8 with plain line ends, however it was saved."""

import codecs
from typing import NamedTuple

from whopays.catalog import InputError, Problem

# UTF-32 comes first, because one of its marks starts as one of UTF-16's does.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_DOS_END_OF_FILE = b"\x1a"
_AS_WINDOWS = "whopays-cp1252"


def _decode_as_windows(error: UnicodeError) -> tuple[str, int]:
    """Decode only the bytes that are not UTF-8, so that one pasted cell garbles no other."""
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error(_AS_WINDOWS, _decode_as_windows)


class Utf8Text(NamedTuple):
    """A file's text, and whether Windows-1252 was assumed because it is no kind of Unicode."""

    content: bytes
    is_code_page_assumed: bool


def to_utf8(content: bytes, place: str, code_page: str | None = None) -> Utf8Text:
    """Return a file's text as UTF-8. A file that shows itself to be Unicode ignores `code_page`."""
    wide_encoding = _wide_encoding(content)
    if code_page and not wide_encoding and not content.startswith(codecs.BOM_UTF8):
        try:
            content = content.decode(code_page).encode()
        except UnicodeError:
            message = f"is not in {code_page}. Correct the key encoding, or save it as UTF-8."
            raise InputError(Problem(message, place)) from None

    is_code_page_assumed = False
    try:
        if wide_encoding:
            content = content.decode(wide_encoding).encode()
        elif not content.isascii():
            content.decode("utf-8")  # only to see whether it fails
    except UnicodeDecodeError:
        content = content.decode("utf-8", _AS_WINDOWS).encode()
        is_code_page_assumed = True

    if b"\0" in content:
        raise InputError(Problem("is not a text file. Save it as plain text, in UTF-8.", place))
    content = content.removeprefix(codecs.BOM_UTF8).removesuffix(_DOS_END_OF_FILE)
    if b"\r" in content:
        content = content.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return Utf8Text(content, is_code_page_assumed)


def _wide_encoding(content: bytes) -> str | None:
    """Return the kind of UTF-16 or UTF-32 that the content is in, if it is in any."""
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if content.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows as a zero in every other byte.
    start = content[:200]
    even_zeros = start[::2].count(0)
    odd_zeros = start[1::2].count(0)
    if max(even_zeros, odd_zeros) > len(start) / 3 and min(even_zeros, odd_zeros) == 0:
        return "utf-16-be" if even_zeros else "utf-16-le"
    return None
