"""The many ways to write a period, in Portuguese and English, reduced to a few."""

import re

from ponto.rules.words import fold

PORTUGUESE_MONTHS = (
    "janeiro fevereiro marco abril maio junho julho agosto setembro outubro novembro dezembro"
)
_ENGLISH_MONTHS = (
    "january february march april may june july august september october november december"
)
_PORTUGUESE_WEEKDAYS = "segunda terca quarta quinta sexta sabado domingo"
_ENGLISH_WEEKDAYS = "monday tuesday wednesday thursday friday saturday sunday"


def _numbered(*calendars: str) -> dict[str, int]:
    """Map each name, and each abbreviation of three letters or more, to its number from 1."""
    return {
        name[:length]: number
        for names in calendars
        for number, name in enumerate(names.split(), start=1)
        for length in range(3, len(name) + 1)
    }


MONTHS = _numbered(PORTUGUESE_MONTHS, _ENGLISH_MONTHS)
WEEKDAYS = _numbered(_PORTUGUESE_WEEKDAYS, _ENGLISH_WEEKDAYS)
MONTH = f"(?:{'|'.join(MONTHS)})"
WEEKDAY = f"(?:{'|'.join(WEEKDAYS)})"

# Applied in order. Each pattern stands for whole words.
_SYNONYMS = (
    (r"hoje (?:e )?ontem|ontem hoje|today (?:and )?yesterday|yesterday today", "ontem a hoje"),
    (r"depois de amanha|day after tomorrow", "2 day ahead"),
    (r"(?:daqui(?: a)?|in) (\d+ (?:dias?|days?|semanas?|weeks?))", r"\1 ahead"),
    (r"(?:fim|final) de semana|fds|weekend", "sabado a domingo"),
    (r"antes de ontem|ante[ -]?ontem|antiontem|day before yesterday", "2 day back"),
    (r"(?:dia de )?ontem|yesterday", "1 day back"),
    (r"(?:dia de )?hoje|hj|agora|today|now", "0 day back"),
    (r"amanha|tomorrow", "next day"),
    (r"(days?|weeks?|months?|years?) ago", r"\1 back"),
    (r"atras", "back"),
    (r"dias?|days", "day"),
    (r"semanas?|weeks", "week"),
    (r"mes|meses|months", "month"),
    (r"anos?|years", "year"),
    (r"ha (\d+ \w+)(?: back)?", r"\1 back"),
    (r"passad[oa]s?|anterior(?:es)?|ultim[oa]s?|previous|past", "last"),
    (r"retrasad[oa]|before last", "penultimate"),
    (r"proxim[oa]|que vem", "next"),
    (r"[nd]?es[st][ea]|atual|corrente|current", "this"),
    (r"(?:primeira|1a?) quinzena", "1 to 15"),
    (r"primeiro|first", "1o"),
    (r"(\d\d?)\.?(?:o|st|nd|rd|th)", r"\1o"),
    (rf"({MONTH}) de (\d\d)", r"\1/\2"),
    (r"a partir|desde", "since"),
    (r"^a", ""),  # the article of "a semana passada"
    (r"ate(?: ao?)?|ao?|e|until|till|through|thru|and", "to"),
    (r"d[aeo]s?|em|n[ao]s?|os?|as|entre|periodo|from|between|of|the|in|on|for", ""),
)

# Words worth telling from a typo of them.
CALENDAR_WORDS = frozenset(
    f"{PORTUGUESE_MONTHS} {_ENGLISH_MONTHS} {_PORTUGUESE_WEEKDAYS} {_ENGLISH_WEEKDAYS} "
    "hoje ontem anteontem amanha agora semana semanas mes meses ano passado passada ultimo ultima "
    "ultimos ultimas proximo proxima retrasado retrasada anterior quinzena feira partir primeiro "
    "primeira manha tarde noite minutos today yesterday tomorrow week month year last next "
    "morning afternoon evening night minutes".split()
)
_IN_A_LONGER_NAME = "antes ante que vem partir depois daqui ha ago before after fim final feiras"
_PLAIN_WORD = (
    rf"[\d\W]\S*|(?:{MONTH}|{WEEKDAY})(?:[\d\W]\S*)?"
    r"|day|week|month|year|back|ahead|next|this|last|penultimate|since|to"
)


def is_calendar_word(word: str) -> bool:
    """Whether a folded word can be part of a period's name."""
    if word in _IN_A_LONGER_NAME.split() or word in CALENDAR_WORDS:
        return True
    return word != "|" and all(re.fullmatch(_PLAIN_WORD, it) for it in plain(word).split())


def plain(text: str) -> str:
    """The text in the parser's own small vocabulary: "do mês passado" is "month last"."""
    text = fold(text).replace("°", "o").replace("\\", "/")
    text = re.sub(r"[,;?!()\[\]]|[ -]?feiras?\b|(?<=[a-z])\.(?!\w)|\.$", " ", text)
    text = re.sub(r" ?/ ?", "/", text)
    text = re.sub(r"[–—]|\.{2,}|->|→|--| ~ ", " - ", text)
    for pattern, replacement in _SYNONYMS:
        text = re.sub(rf"\b(?:{pattern})\b", replacement, " ".join(text.split()))
    # "march 1-15, 2026" has its month at one end and its year at the other.
    days_of_a_month = rf"^({MONTH}) (\d\d?o?) ?(?:-|to) ?(\d\d?o?)( \d{{4}})?$"
    return re.sub(days_of_a_month, r"\2 to \3 \1\4", " ".join(text.split()))
