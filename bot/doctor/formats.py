"""The keys and value formats of Secullum's answers, without the values."""

import json
import re
from dataclasses import dataclass
from typing import Any

from secullum.recording import Answer

_DATES_AND_TIMES = (
    r"(\d{4}-\d\d-\d\d|\d\d/\d\d/\d{4})([T ]\d\d:\d\d(:\d\d([.,]\d+)?)?(Z|[+-]\d\d:?\d\d)?)?"
    r"|[+-]?\d{1,4}:\d\d(:\d\d)?"
    r"|/Date\(-?\d+([+-]\d{4})?\)/"
)
_ENUMERATIONS = ("status", "tipo", "origem", "origemhorario")
_DEEPEST = 8
# A key can itself be data: a name, a CPF, a day, a leave's code. So one is shown only if it is
# made of these words, which are those of Secullum's keys and of the usual wrappers.
_WORDS = """
    abono afastado afastamento ajuste almoco automatica banco batida batidas camera captura code
    codigo colunas compensado content count cpf dados data date de descricao detail dia
    dispositivo do endereco entrada equip equipamento erro error errors erros exigir folga folha
    fonte foto funcionario fuso hora horario id identificacao identificador inclusao inclusoes
    items itens justificativa key latitude linhas list lista livre longitude marcacao memoria
    mensagem message motivo n neutro nome nsr numero observacoes offline origem page pagina
    pendencias pis ponto precisao property records refeicao registros rejeicao result resultado
    results rows saida servidor situacao status success sucesso time tipo title totais total type
    valor value zone
"""
_KNOWN_KEY = re.compile(rf"(?ai)(?:(?:{'|'.join(_WORDS.split())})_?){{1,6}}\d?")


@dataclass(frozen=True)
class NotJson:
    what: str


def content(answer: Answer) -> Any:
    text = answer.body.decode("utf-8-sig", "replace").strip()
    try:
        return json.loads(text)
    except (ValueError, RecursionError):
        return NotJson("a web page" if text.startswith("<") else "text" if text else "empty")


def format_of(value: Any) -> str:
    """A value's type or, for a date or a time, its layout with a 9 for each digit."""
    match value:
        case NotJson(what):
            return f"{what}, not JSON"
        case None:
            return "null"
        case str() if re.fullmatch(_DATES_AND_TIMES, value):
            return re.sub(r"\d", "9", value)
        case str() if value.isdigit():
            return "digits as text"
        case str():
            return "text" if value.strip() else "blank text"
    names = {bool: "true or false", int: "an integer", float: "a decimal", list: "a list"}
    return names.get(type(value), "an object")


def shown_key(key: str) -> str:
    return key if _KNOWN_KEY.fullmatch(key) else f"<{format_of(key)}>"


def outline(value: Any, path: str = "$", depth: int = 0) -> set[tuple[str, str]]:
    """Each path in a value, such as `$[].DataHora`, with each format found there."""
    is_choice = path.rpartition(".")[2].lower() in _ENUMERATIONS
    if is_choice and re.fullmatch("[0-9]{1,2}", str(value)):
        return {(path, json.dumps(value))}
    found = {(path, format_of(value))}
    if depth < _DEEPEST and isinstance(value, list):
        found = found.union(*(outline(item, f"{path}[]", depth + 1) for item in value))
    if depth < _DEEPEST and isinstance(value, dict):
        for key, item in value.items():
            found |= outline(item, f"{path}.{shown_key(key)}", depth + 1)
    return found
