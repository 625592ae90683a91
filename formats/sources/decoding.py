"""Decode bytes as text, and guess the encoding if nothing names it."""

import codecs
import io
import re
from contextlib import suppress
from itertools import islice

from ...model.data.errors import InputError
from ...model.data.messages import Message

# UTF-32's little-endian mark begins with UTF-16's, so it is tried first.
_MARKS = (
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = ("cp1251", "gb18030", "cp932", "cp949", "big5", "cp1253", "cp1255", "cp1256", "cp874", "cp1250", "cp1252")
_SAMPLE_BYTES = 2**16
# The character of each byte as Windows reads it. Python's codec refuses five of them.
_CP1252 = "".join(bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(256))
_STRAY = re.compile("[\udc80-\udcff]")


def decode(data: bytes, name: str, encoding: str | None) -> tuple[str, tuple[str, ...]]:
    """Return the text, and a notice if its encoding had to be guessed. A byte-order mark outranks `encoding`."""
    marked = next((codec for mark, codec in _MARKS if data.startswith(mark)), None)
    if marked != "utf-8" and (known := marked or encoding or _unmarked_utf16(data)):
        return _decode_as(data, name, known), ()
    with suppress(UnicodeDecodeError):
        return data.decode(), ()
    text, guess = _guess(data)
    return text, (Message("the text is not UTF-8 and was read as {}; if names look wrong, give {encoding}", guess),)


def is_utf8(data: bytes) -> bool:
    try:
        data.decode()
    except UnicodeDecodeError:
        return False
    return not _unmarked_utf16(data)


def _decode_as(data: bytes, name: str, encoding: str) -> str:
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(encoding, "ignore").count("\n") + 1
        raise InputError(
            f"{name}, line {line}: is not {encoding} text; " + Message("give the right {encoding}")
        ) from None
    except (LookupError, TypeError, ValueError):
        raise InputError(f"the encoding {encoding!r} is unknown; use a name such as utf-8, cp1252 or gbk") from None


def _unmarked_utf16(data: bytes) -> str | None:
    """Return the kind of UTF-16 if every other byte is zero, as it is for digits and separators."""
    head = data[:1000]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4 > 4 * min(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _guess(data: bytes) -> tuple[str, str]:
    """Return the text of bytes that are not UTF-8, and the name of the encoding that was guessed."""
    lines = (line for chunk in io.BytesIO(data) if not chunk.isascii() for line in chunk.splitlines())
    sample = b"\n".join(islice((line for line in lines if not line.isascii()), _SAMPLE_BYTES // 2 + 1))[:_SAMPLE_BYTES]
    high = sum(byte > 127 for byte in sample)
    strays = len(_STRAY.findall(sample.decode("utf-8", "surrogateescape")))
    if strays <= high / 3:
        text = data.decode("utf-8", "surrogateescape")
        return _STRAY.sub(lambda stray: _CP1252[ord(stray[0]) - 0xDC00], text), "UTF-8 with stray cp1252 bytes"
    # Western text has its accents one or two at a time. It is the commonest case, and detectors often miss it.
    if sum(map(len, re.findall(rb"[\x80-\xff]{3,}", sample))) > high / 4:
        import charset_normalizer

        whole_lines = sample.rpartition(b"\n")[0] if len(sample) == _SAMPLE_BYTES else sample
        pages = [page for page in _CODE_PAGES if page != "cp949" or _could_be_korean(whole_lines)]
        if match := charset_normalizer.from_bytes(whole_lines, cp_isolation=pages).best():
            return data.decode(match.encoding, "replace"), match.encoding
    return codecs.charmap_decode(data, "strict", _CP1252)[0], "cp1252"  # type: ignore[arg-type]


def _could_be_korean(sample: bytes) -> bool:
    """Return whether the text keeps to cp949's common syllables. The detector accepts almost any pair of bytes."""
    pairs = re.findall(rb"[\x80-\xff].", sample)
    return 10 * sum(0xA1 <= lead <= 0xC8 and trail >= 0xA1 for lead, trail in pairs) >= 9 * len(pairs)
