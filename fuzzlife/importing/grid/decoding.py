"""A text file's bytes as text."""

import codecs
import re

import charset_normalizer

from fuzzlife.importing.findings import Findings, refusal
from fuzzlife.importing.spelling import quoted

# UTF-32's little-endian mark starts with UTF-16's, so it comes first.
_BYTE_ORDER_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
]
# Python lists these as text encodings, but they are escape schemes, and one is quadratic.
_NOT_FOR_FILES = {"idna", "punycode", "raw-unicode-escape", "undefined", "unicode-escape", "utf-7"}
_CODE_PAGES = [
    *("cp1250", "cp1251", "cp1252", "cp1253", "cp1254", "cp1255", "cp1256", "cp1257"),
    *("cp850", "mac_roman", "cp932", "cp949", "cp950", "gb18030"),
]
_SAMPLE_BYTES = 65_536
# Other code pages, read as cp1252, give rare signs and long runs of accented letters.
_NOT_WESTERN = re.compile(r"[^\x00-\x7fÀ-ÏÑ-Üß-ïñ-üŒœ€–—‘’“”„…«»°±²³µ§ºª¿¡·®©\xa0]|[À-ÿ]{4}")
_UNDECODED = re.compile("[\udc80-\udcff]")
_WELL_DECODED = re.compile("[\x80-\ud7ff]")


def decode(content: bytes, named: str | None, findings: Findings) -> tuple[str, str]:
    """The text and its encoding. A byte-order mark outranks the encoding that was `named`."""
    marked = next((name for mark, name in _BYTE_ORDER_MARKS if content.startswith(mark)), None)
    if encoding := marked or _codec(named) or _unmarked_utf16(content):
        return _decode_as(content, encoding), encoding
    try:
        return content.decode(), "utf-8"
    except UnicodeDecodeError:
        pass
    western = content.decode("cp1252", errors="replace")
    if not _NOT_WESTERN.search(western) and not _is_mostly_utf8(content):
        return western, "cp1252"
    text, encoding = _best_guess(content)
    findings.warn(
        "assumed_encoding",
        f"The file does not name its encoding, and was read as {encoding}. If the causes look "
        "garbled, set `encoding`.",
    )
    return text, encoding


def _codec(named: str | None) -> str | None:
    if named is None:
        return None
    try:
        name = codecs.lookup(named).name
        if name not in _NOT_FOR_FILES:
            "a".encode(name)
            return name
    except (LookupError, ValueError):
        pass
    raise refusal(
        f"{quoted(named)} is not a known encoding. Name one such as utf-8, utf-16 or cp1252.",
        parameter="encoding",
    )


def _unmarked_utf16(content: bytes) -> str | None:
    """In UTF-16 every second byte of a digit or Latin letter is zero."""
    even, odd = content[0:1000:2], content[1:1000:2]
    for name, high, low in (("utf-16-le", odd, even), ("utf-16-be", even, odd)):
        if high.count(0) > len(high) / 2 and low.count(0) < len(low) / 10:
            return name
    return None


def _decode_as(content: bytes, encoding: str) -> str:
    try:
        return content.decode(encoding).removeprefix("\ufeff")
    except UnicodeError:
        raise refusal(
            f"The file is not valid {encoding}. Save it again as UTF-8, or set `encoding` to "
            "the one it has.",
            parameter="encoding",
        ) from None


def _is_mostly_utf8(content: bytes) -> bool:
    text = content.decode(errors="surrogateescape")
    return len(_WELL_DECODED.findall(text)) >= 2 * len(_UNDECODED.findall(text))


def _best_guess(content: bytes) -> tuple[str, str]:
    if _is_mostly_utf8(content):
        return _UNDECODED.sub(_stray_byte, content.decode(errors="surrogateescape")), "utf-8"
    # Lines of plain digits say nothing about the code page and would drown those that do.
    telling = b"\n".join(line for line in content.splitlines() if not line.isascii())
    sample = (
        telling[:_SAMPLE_BYTES].rpartition(b"\n")[0] if len(telling) > _SAMPLE_BYTES else telling
    )
    match = charset_normalizer.from_bytes(sample, cp_isolation=_CODE_PAGES).best()
    encoding = match.encoding if match and sample else "cp1252"
    return _decode_as(content, encoding), encoding


def _stray_byte(escaped: re.Match[str]) -> str:
    """A letter that an editor put into a UTF-8 file in the Windows code page."""
    return escaped[0].encode(errors="surrogateescape").decode("cp1252", errors="replace")
