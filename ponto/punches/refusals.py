"""Reading why Secullum turned a punch down. It has no codes for this, only sentences."""

from ponto.core.policy import Demand
from ponto.rules.words import fold

_DEMANDS = {
    Demand.JUSTIFICATION: ("justificativa",),
    Demand.LOCATION: ("localizacao", "latitude", "longitude", "precisao"),
    Demand.PHOTO: ("foto",),
}
_MISSING = ("obrigat", "necessari", "informe", "informad", "exig", "preench", "sem ")
_LATENESS = ("offline", "off-line", "off line", "retroativ")
_PERSON = ("encontrad", "ativo", "demiti", "afastad", "encerrad", "fechad", "perimetro", "http ")


def demands_named_in(refusal: str) -> frozenset[Demand]:
    """What a refusal says was missing."""
    if not _has(refusal, _MISSING):
        return frozenset()
    return frozenset(demand for demand, words in _DEMANDS.items() if _has(refusal, words))


def names_lateness(refusal: str) -> bool:
    return _has(refusal, _LATENESS)


def names_permission(refusal: str) -> bool:
    return _has(refusal, ("permiss", "permit")) and _has(refusal, ("inclu", "manual"))


def names_device(refusal: str) -> bool:
    return _has(refusal, ("dispositivo",))


def names_a_cause(refusal: str) -> bool:
    """Whether it gives any cause that has nothing to do with being late."""
    others = (*_PERSON, *(word for words in _DEMANDS.values() for word in words))
    return names_permission(refusal) or names_device(refusal) or _has(refusal, others)


def _has(refusal: str, words: tuple[str, ...]) -> bool:
    text = fold(refusal)
    return any(word in text for word in words)
