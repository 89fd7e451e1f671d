"""Whether a text is a clear punch. With one word that is not a punch's, it is not."""

import re
from collections.abc import Set

from ponto.rules.phrases.phrase import Direction, Intent, Phrase
from ponto.rules.phrases.tokens import PAUSES, Tokens
from ponto.rules.phrases.vocabulary import JOINTS, POSSESSIVES, PUNCH_WORDS

_FROM = frozenset({"do", "da", "from"})
# Harmless words that, put together so, ask, deny, tell the time or speak of later.
_DOUBT = re.compile(
    r"^e\b|^no\b|\b(?:do|am) i\b|\b(?:est[ae]|ess[ae]|as|das)\b"
    r"|\bno\b(?! (?:almoco|intervalo|trabalho|servico|escritorio|trampo|navegador))"
    r"|\bout of\b"
    r"|\ba uma\b|\buma\b(?! pausa)|\bum\b(?! (?:intervalo|cafe|lanche))"
    r"|\b(?:vou|preciso|pode|quero) (?:sair|entrar|voltar)\b(?! para (?:o )?(?:almoc|interv))"
    r"|\b(?:boa|good) \w+ (?:tarde|noite|morning|afternoon|evening|night)\b"
)


def clear_punch(text: Tokens) -> Phrase | None:
    if text.mentions or text.has_doubtful_emoji:
        return None
    words = [word for word in text.words if word not in PAUSES]
    said: set[str] = set()
    used: set[int] = set()
    for entry in PUNCH_WORDS.find(words):
        said |= entry.labels
        used.update(entry.places)
    # A joint at the very end is of a text that was cut short.
    if any(at not in used and it not in JOINTS for at, it in enumerate(words[:-1])):
        return None
    if len(words) - 1 not in used or _DOUBT.search(" ".join(words)):
        return None
    if not said & {"verb", "start", "end", "going"} and not POSSESSIVES.isdisjoint(words):
        return None  # "minha saída" asks
    directions = _directions(said, is_from=not _FROM.isdisjoint(words))
    if len(directions) > 1 or not (directions or "verb" in said):
        return None
    return Phrase(Intent.PUNCH, direction=next(iter(directions), None))


def _directions(said: Set[str], *, is_from: bool) -> set[Direction | None]:
    """More than one, if the text contradicts itself."""
    has_verb = bool(said & {"verb", "going", "start", "end", "entry", "exit", "back"})
    if "meal" in said or ("pause" in said and has_verb):
        if {"back", "exit"} <= said or {"entry", "exit"} <= said or {"start", "end"} <= said:
            return {Direction.BREAK_START, Direction.BREAK_END}
        if said & {"back", "end"}:
            return {Direction.BREAK_END}
        # People say "entrada do almoço" and "saída do almoço" of either end of it.
        is_unclear = "entry" in said or ("exit" in said and is_from)
        return {None if is_unclear else Direction.BREAK_START}
    of_work = bool(said & {"work", "noun", "verb"})
    meant = {
        Direction.ENTRY: "entry" in said or ("start" in said and of_work),
        Direction.EXIT: "exit" in said or ("end" in said and of_work),
        Direction.BREAK_END: "back" in said,
    }
    return {direction for direction, is_meant in meant.items() if is_meant}
