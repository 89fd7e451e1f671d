"""A cell as the text that its author saw."""

import operator
import re
from datetime import date, datetime, time, timedelta
from functools import lru_cache

from bot.sheets.text import trimmed, unscrambled

NO_VALUE = "#FORMULA!"
"""Stands for a formula that was saved without its result."""

# Every language has its own names for errors, but nearly all are capitals between # and ! or ?.
_ERROR = re.compile(
    r"#[¡¿]?[A-ZÀ-Ü][A-ZÀ-Ü/0_ ]{1,20}[!?]|#{3,}|(?i:#(N/[AD]|N/DISP|DIV/0!|(NAME|NOME)\?|ERROR?!?"
    r"|(REF|VALUE|VALOR|N[UÚ]M|NULL|NULO)!|GETTING_DATA|OBTENDO_DADOS)|Erro?: ?5\d\d)"
)
_FORMULA = re.compile(r"=([A-Za-zÀ-ü_.]+\(|\$?[A-Z]{1,2}\$?\d+\b|('[^']*'|\w+)!)")
_IDENTIFIER = re.compile(r"\w@\w|\d(?:[-./]?\d){8}")
_EXACT_DIGITS = 15  # a spreadsheet turns any further digit into a zero
_FORMAT_TOKEN = r'"[^"]*"|\\.|[_*].|\[[^\]]*\]|.'
_CONDITION = r"\[([<>]=?)(\d+)\]"
_COMPARE = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}


def cell_text(text: str) -> str:
    """Tidy text, without the wrappers that stop a spreadsheet from reading it as a number."""
    text = text.strip() if text.isascii() else _tidied(text)
    if not text.startswith(("=", "'")):
        return text
    if wrapped := re.fullmatch(r"""(?s)="([^"]*)"|'([-+=@0-9].*)""", text):
        return (wrapped[1] or wrapped[2] or "").strip()
    return NO_VALUE if _FORMULA.match(text) else text


@lru_cache(maxsize=4096)
def _tidied(text: str) -> str:
    return trimmed(unscrambled(text))


def cell_fault(text: str) -> str | None:
    """What the cell holds in place of a value, in words that follow the column's name."""
    if text == NO_VALUE:
        return "is a formula that holds no value: open the file in a spreadsheet and save it"
    return f"holds the spreadsheet error {text[:15]}" if _ERROR.fullmatch(text) else None


def holds_identifier(text: str) -> bool:
    """Whether there is an e-mail or a number as long as a CPF, which marks a record."""
    return _IDENTIFIER.search(text) is not None


def lost_digits(cell: str) -> bool:
    """Whether a spreadsheet rounded a long number to the likes of `1,23E+10`."""
    return (
        re.fullmatch(r"[0-9]+([.,][0-9]+)?[eE]\+[0-9]+|[0-9][.,][0-9]+[eE][0-9]+", cell) is not None
    )


def shown(value: object, number_format: str = "") -> str:
    """A typed value as text. Dates are ISO, and a code keeps the zeros and dashes of its format."""
    match value:
        case None:
            return ""
        case bool() | str():
            return str(value)
        case int() | float() if abs(value) >= 10**_EXACT_DIGITS:
            return f"{value:E}"
        case int() | float() if value == int(value):
            return _masked(int(value), number_format)
        case float():
            return f"{value:.{_EXACT_DIGITS}g}"
        case date():
            text = value.isoformat("T", "seconds") if isinstance(value, datetime) else str(value)
            return text.removesuffix("T00:00:00")
        case time():
            return f"{value:%H:%M}"
        case timedelta():
            return "{:02}:{:02}".format(*divmod(round(value.total_seconds() / 60), 60))
    return str(value)


def _masked(number: int, number_format: str) -> str:
    for condition, mask in _masks(number_format[:255]):
        if condition and not _COMPARE[condition[0]](number, condition[1]):
            continue
        if number < 0 or not mask:
            break
        digits = list(str(number))
        slots = [at for at, token in enumerate(mask) if token in ("0", "#")]
        parts = [token.removeprefix("\\") for token in mask]
        for at in reversed(slots):
            parts[at] = digits.pop() if digits else mask[at].strip("#")
        parts[slots[0]] = "".join(digits) + parts[slots[0]]
        return "".join(parts)
    return str(number)


@lru_cache(maxsize=256)
def _masks(number_format: str) -> list[tuple[tuple[str, int] | None, list[str]]]:
    """Each section's condition and mask. The mask is empty where the number is a quantity."""
    sections = []
    for section in number_format.split(";"):
        found = re.search(_CONDITION, section)
        tokens = [it for it in re.findall(_FORMAT_TOKEN, section) if it[0] not in "_*["]
        mask = [f"\\{it[1:-1]}" if it.startswith('"') else it for it in tokens]
        is_code = re.fullmatch(r"[-0#./() +]*[0#][-./() ]*", "".join(mask).replace("\\", ""))
        has_decimals = mask.count(".") == 1 and not re.search(r"\..*-", section)
        is_fraction = re.search("#/#", section)
        usable = is_code and not has_decimals and not is_fraction and {"0", "#"} & set(mask)
        sections.append(((found[1], int(found[2])) if found else None, mask if usable else []))
    return sections
