"""From bytes to text."""

import codecs
import re

from ...model.errors import InputError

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
# Each byte that UTF-8 could not read, as Windows would read it.
_STRAYS = {0xDC00 + byte: bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(128, 256)}


def decode(data: bytes, name: str, encoding: str | None) -> tuple[str, tuple[str, ...]]:
    """The text, and a notice if its encoding had to be guessed. A byte-order mark outranks `encoding`."""
    marked = next((codec for mark, codec in _MARKS if data.startswith(mark)), None)
    if marked != "utf-8" and (known := marked or encoding or _unmarked_utf16(data)):
        return _decode_as(data, name, known), ()
    if is_utf8(data):
        return data.decode(), ()
    text, guess = _guess(data)
    return text, (f"the text is not UTF-8 and was read as {guess}; if names look wrong, give --encoding",)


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
        raise InputError(f"{name}, line {line}: is not {encoding} text; give the right --encoding") from None
    except (LookupError, TypeError, ValueError):
        raise InputError(f"the encoding {encoding!r} is unknown; use a name such as utf-8, cp1252 or gbk") from None


def _unmarked_utf16(data: bytes) -> str | None:
    """Digits and separators leave every other byte zero."""
    head = data[:1000]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4 > 4 * min(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _guess(data: bytes) -> tuple[str, str]:
    sample = b"\n".join(line for line in data.splitlines() if not line.isascii())[:_SAMPLE_BYTES]
    high = sum(byte > 127 for byte in sample)
    strays = sum(ord(character) in _STRAYS for character in sample.decode("utf-8", "surrogateescape"))
    if strays <= high / 3:
        return data.decode("utf-8", "surrogateescape").translate(_STRAYS), "UTF-8 with stray cp1252 bytes"
    # Western text has its accents one or two at a time. It is the commonest case, and detectors often miss it.
    if sum(map(len, re.findall(rb"[\x80-\xff]{3,}", sample))) > high / 4:
        import charset_normalizer

        whole_lines = sample.rpartition(b"\n")[0] if len(sample) == _SAMPLE_BYTES else sample
        pages = [page for page in _CODE_PAGES if page != "cp949" or _could_be_korean(whole_lines)]
        if match := charset_normalizer.from_bytes(whole_lines, cp_isolation=pages).best():
            return data.decode(match.encoding, "replace"), match.encoding
    return data.decode("ascii", "surrogateescape").translate(_STRAYS), "cp1252"


def _could_be_korean(sample: bytes) -> bool:
    """Most byte pairs are some syllable in cp949, which fools the detector. Real text keeps to the common ones."""
    pairs = re.findall(rb"[\x80-\xff].", sample)
    return 10 * sum(0xA1 <= lead <= 0xC8 and trail >= 0xA1 for lead, trail in pairs) >= 9 * len(pairs)
