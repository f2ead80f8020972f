"""Text from the bytes that editors and spreadsheets save."""

import codecs

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def unicode_encoding(data: bytes) -> str | None:
    """The Unicode encoding that the bytes show themselves to have, if any."""
    for mark, name in _MARKS:
        if data.startswith(mark):
            return name
    # UTF-16 without its mark: digits and separators leave every other byte zero.
    even, odd = data[0:2000:2], data[1:2000:2]
    for high, low, name in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if high.count(0) > len(high) / 3 and low.count(0) < len(low) / 20:
            return name
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        return None
    return "utf-8"


def decode(data: bytes, code_page: str = "cp1252") -> str:
    """Unicode where the bytes show it, else the Windows code page. Lines end in one way."""
    text = data.decode(unicode_encoding(data) or code_page, errors="replace")
    return text.lstrip("\ufeff").replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
