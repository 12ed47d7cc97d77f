"""From a file's bytes to UTF-8 with plain line ends, however it was saved."""

import codecs

from whopays.catalog import InputError, Problem

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def _as_windows(error: UnicodeError) -> tuple[str, int]:
    """Only the bytes that are not UTF-8, so that one pasted cell does not garble the others."""
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error("whopays-cp1252", _as_windows)


def to_utf8(content: bytes, place: str, code_page: str | None = None) -> tuple[bytes, bool]:
    """The text, and whether Windows-1252 was assumed because it is no kind of Unicode."""
    encoding = _wide_encoding(content)
    if code_page and not encoding and not content.startswith(codecs.BOM_UTF8):
        try:
            content = content.decode(code_page).encode()
        except UnicodeError:
            message = f"is not in {code_page}. Correct the key encoding, or save it as UTF-8."
            raise InputError(Problem(message, place)) from None
    assumed = False
    try:
        if encoding:
            content = content.decode(encoding).encode()
        elif not content.isascii():
            content.decode("utf-8")
    except UnicodeDecodeError:
        content, assumed = content.decode("utf-8", "whopays-cp1252").encode(), True
    if b"\0" in content:
        raise InputError(Problem("is not a text file. Save it as plain text, in UTF-8.", place))
    content = content.removeprefix(codecs.BOM_UTF8).removesuffix(b"\x1a")
    if b"\r" in content:
        content = content.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return content, assumed


def _wide_encoding(content: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows as a zero in every other byte.
    even, odd = content[:200:2].count(0), content[1:200:2].count(0)
    if max(even, odd) > len(content[:200]) / 3 and min(even, odd) == 0:
        return "utf-16-be" if even else "utf-16-le"
    return None
