"""CPF and PIS numbers: reading and hiding them."""

import re
import unicodedata
from enum import StrEnum

from validate_docbr import CPF, PIS

from ponto.rules.words import fold

_LENGTH = 11
_SCIENTIFIC = r"\d+(?:[.,]\d+)?e[+-]?\d+"
# One decimal zero, or two after a comma: in "123.456.789.00" the zeros are check digits.
_AS_DECIMAL = r"(\d+)(?:\.0|,00?)|(\d{10,12})\.00"
_GAP = r"(?:[^\w:]|_|%[0-9A-Fa-f]{2}){0,3}"
_LOOKS_LIKE_A_DOCUMENT = (
    r"(?:(?<!\d)|(?<=%20))(?:"
    r"\d{9,12}"
    rf"|\d{{3}}{_GAP}\d{{3}}{_GAP}\d{{3}}{_GAP}\d{{2}}"  # CPF: 000.000.000-00
    rf"|\d{{3,4}}{_GAP}\d{{5}}{_GAP}\d{{2}}{_GAP}\d"  # PIS: 000.00000.00-0
    rf"|\d{{3}}{_GAP}\d{{4}}{_GAP}\d{{3}}{_GAP}\d"  # PIS: 000.0000.000-0
    r"|\d\.\d{3}\.\d{3}\.\d{3}-\d"  # PASEP
    r")(?:-\d{1,2})?(?!\d)"
)


class DocumentProblem(StrEnum):
    BLANK = "blank"
    NOT_A_NUMBER = "not_a_number"
    WRONG_LENGTH = "wrong_length"
    REPEATED_DIGITS = "repeated_digits"
    WRONG_CHECK_DIGITS = "wrong_check_digits"
    SCIENTIFIC_NOTATION = "scientific_notation"


class DocumentError(ValueError):
    """The text is not a CPF or PIS. The error never holds the number."""

    def __init__(self, problem: DocumentProblem) -> None:
        super().__init__(problem)
        self.problem = problem


def read_cpf(text: str, *, from_spreadsheet: bool = False) -> str:
    """The 11 digits of a CPF, however it is punctuated."""
    return _checked(_read_digits(text, from_spreadsheet), CPF())


def read_pis(text: str, *, from_spreadsheet: bool = False) -> str:
    """The 11 digits of a PIS, which time clocks often pad to 12 with a zero."""
    digits = _read_digits(text, from_spreadsheet)
    return _checked(digits.removeprefix("0") if len(digits) > _LENGTH else digits, PIS())


def redact(text: str) -> str:
    """The text, with anything that looks like a CPF or a PIS masked."""
    return re.sub(_LOOKS_LIKE_A_DOCUMENT, "•••", text)


def _read_digits(text: str, from_spreadsheet: bool) -> str:
    text = fold(text)
    if re.fullmatch(_SCIENTIFIC, text):
        raise DocumentError(DocumentProblem.SCIENTIFIC_NOTATION)
    if any(char.isalpha() for char in text):
        raise DocumentError(DocumentProblem.NOT_A_NUMBER)
    if from_spreadsheet and (decimal := re.fullmatch(_AS_DECIMAL, text)):
        text = decimal[1] or decimal[2]
    digits = _digits(text)
    if not digits:
        raise DocumentError(DocumentProblem.BLANK)
    return digits.zfill(_LENGTH) if from_spreadsheet else digits


def _digits(text: str) -> str:
    return "".join(str(unicodedata.decimal(char)) for char in text if char.isdecimal())


def _checked(digits: str, kind: CPF | PIS) -> str:
    if len(digits) != _LENGTH:
        raise DocumentError(DocumentProblem.WRONG_LENGTH)
    if len(set(digits)) == 1:
        raise DocumentError(DocumentProblem.REPEATED_DIGITS)
    if not kind.validate(digits):
        raise DocumentError(DocumentProblem.WRONG_CHECK_DIGITS)
    return digits
