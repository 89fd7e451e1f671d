"""Text from outside: its encoding, and the damage that it takes on the way."""

import codecs
import re
import unicodedata
from contextlib import suppress
from functools import lru_cache

from bot.sheets.limits import SheetError

MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
CODE_PAGES = ("cp1252", "mac_roman", "cp850")  # Excel's CSV on Windows, on a Mac and for MS-DOS
PORTUGUESE = "áàâãçéêíóôõúüñÁÀÂÃÇÉÊÍÓÔÕÚÜÑºª°§´\xa0‘’“”–—€"

# UTF-8 that was read as Windows-1252 or Latin-1 and saved again, which turns ã into Ã£.
_MISREAD_BYTES = {
    ord(letter): byte
    for byte in range(0x80, 0xA0)
    if (letter := bytes([byte]).decode("cp1252", "ignore"))
}
_SCRAMBLED = re.compile("[ÃÂ][\x80-\xbf" + "".join(map(chr, _MISREAD_BYTES)) + "]|â€")
_DECLARED = r"""(?i)<[^<>]*(?:charset|encoding)=["']?(iso-8859-\d+|windows-125\d|macintosh)"""


@lru_cache(maxsize=4096)
def folded(text: str) -> str:
    """Lower-case letters and digits alone: `E-mail ` is `email`, `Função` is `funcao`."""
    return re.sub(r"[^a-z0-9]", "", unicodedata.normalize("NFKD", text).casefold())


def trimmed(text: str) -> str:
    """Without the spaces around it and the invisible marks that come with pasting."""
    if not text.isascii():
        text = re.sub("[\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff]", "", text).replace(
            "\xa0", " "
        )
        text = unicodedata.normalize("NFC", text)
    return text.strip()


def unscrambled(text: str) -> str:
    """`JoÃ£o` as `João`, but only where the whole text was scrambled that way."""
    with suppress(UnicodeError):
        while _SCRAMBLED.search(text):
            text = text.translate(_MISREAD_BYTES).encode("latin-1").decode()
    return text


def is_scrambled(text: str) -> bool:
    return re.search("Ã[\x80-\x9f¡-¿ƒ‡‰Šš]|â€", text) is not None


def decode(data: bytes) -> str:
    """Decode as Unicode, or else in the code page whose result looks most like Portuguese."""
    encoding = next((name for mark, name in MARKS if data.startswith(mark)), None)
    if encoding is None and data[:200].count(0) > len(data[:200]) // 4:
        encoding = "utf-16-be" if data[:200:2].count(0) > data[1:200:2].count(0) else "utf-16-le"
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        if encoding:
            raise SheetError(f"The file is cut short or is not valid {encoding}.") from None
        text = _decode_legacy(data)
    text = text.lstrip("\ufeff").rstrip("\x1a\x00")
    if "\x00" in text:
        raise SheetError("This is not a text file: save it as CSV or .xlsx.")
    return text


def _decode_legacy(data: bytes) -> str:
    """Use a code page only for the bytes that are not UTF-8, since files get pasted together."""
    text = data.decode(errors="surrogateescape")
    strays = re.findall("[\udc80-\udcff]", text[:1_000_000])
    sample = "".join(strays).encode(errors="surrogateescape")
    page = _declared_page(text) or max(
        CODE_PAGES, key=lambda name: sum(map(PORTUGUESE.count, sample.decode(name, "replace")))
    )
    # An unlikely symbol means a wrong code page, so it is marked as damage and not passed on.
    letters = bytes(range(0x80, 0x100)).decode(page, "replace")
    kept = (one if one.isalpha() or one in PORTUGUESE else "\ufffd" for one in letters)
    return text.translate(dict(enumerate(kept, start=0xDC80)))


def _declared_page(text: str) -> str | None:
    """The code page that a web page or XML names. Latin-1 is claimed by habit, so is no answer."""
    found = re.search(_DECLARED, text[:2000])
    with suppress(LookupError):
        if found and (page := codecs.lookup(found[1]).name) != "iso8859-1":
            return page
    return None
