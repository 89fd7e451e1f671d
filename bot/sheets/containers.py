"""Zip and XML, which most workbooks are made of, opened within the limits."""

import io
import re
import zipfile
import zlib
from collections.abc import Mapping
from xml.parsers import expat

from bot.sheets.limits import (
    LONG_TAG,
    MAX_DEPTH,
    MAX_ELEMENTS,
    MAX_TAG_BYTES,
    MAX_UNZIPPED_BYTES,
    Allowance,
    SheetError,
)

DAMAGED = "The workbook is damaged: open it in a spreadsheet and save it again."
HAS_PASSWORD = "The workbook has a password: save a copy without one."

Attributes = Mapping[str, str]


def unzip(data: bytes) -> dict[str, bytes]:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            parts = archive.infolist()
            if sum(part.file_size for part in parts) > MAX_UNZIPPED_BYTES:
                raise SheetError(
                    f"The workbook unpacks to over {MAX_UNZIPPED_BYTES // 10**6} MB: "
                    "copy the filled rows into a new one."
                )
            return {part.filename: _content(archive, part) for part in parts}
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError):
        raise SheetError(DAMAGED) from None


def _content(archive: zipfile.ZipFile, part: zipfile.ZipInfo) -> bytes:
    # Only with these methods, and a size, does `read` stop unpacking at the declared size.
    if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise SheetError(DAMAGED)
    with archive.open(part) as file:
        return file.read(part.file_size)


def local_name(name: str) -> str:
    return name.rpartition(":")[2] if ":" in name else name


def is_set(flag: str | None) -> bool:
    return flag in ("1", "true")


class XmlWalker:
    """Goes through XML without building a tree. By itself, it only enforces the limits."""

    def __init__(self) -> None:
        self._elements = Allowance(MAX_ELEMENTS, "XML elements")
        self._depth = 0

    def walk(self, xml: bytes | str) -> None:
        long_tag = f"<[^<>]{{{MAX_TAG_BYTES}}}"
        if re.search(long_tag, xml) if isinstance(xml, str) else re.search(long_tag.encode(), xml):
            raise SheetError(LONG_TAG)
        parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartElementHandler = self._start
        parser.EndElementHandler = self._end
        parser.CharacterDataHandler = self.text
        parser.EntityDeclHandler = self._refuse_entity
        try:
            parser.Parse(xml, True)
        except expat.ExpatError as error:
            if isinstance(xml, bytes):  # a part of a zip, whose lines mean nothing to anybody
                raise SheetError(DAMAGED) from None
            raise SheetError(
                f"The file's XML is damaged or cut short at line {error.lineno}: export it again."
            ) from None
        except (ValueError, LookupError, OverflowError):
            raise SheetError(DAMAGED) from None

    def start(self, tag: str, attributes: Attributes) -> None:
        pass

    def end(self, tag: str) -> None:
        pass

    def text(self, text: str) -> None:
        pass

    def _start(self, tag: str, attributes: Attributes) -> None:
        self._elements.use()
        self._depth += 1
        if self._depth > MAX_DEPTH:
            raise SheetError(f"The file's XML is over the limit of {MAX_DEPTH} levels.")
        self.start(tag, attributes)

    def _end(self, tag: str) -> None:
        self._depth -= 1
        self.end(tag)

    def _refuse_entity(self, *_: object) -> None:
        raise SheetError("The file declares XML entities, which no spreadsheet does.")
