"""What the bot expects of each answer. The client is lenient, so this checks the raw JSON."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

from bot.doctor.findings import some_of
from bot.doctor.formats import content, format_of, shown_key
from secullum import COLUMNS, PunchEntry
from secullum.fields import time_of
from secullum.recording import Answer

LIST, CARD, SETTINGS = "InclusaoPonto/Pendencias", "Batidas", "InclusaoPonto/Configuracoes"


@dataclass(frozen=True)
class _ValueType:
    name: str
    fits: Callable[[Any], bool]


def _is_date(value: Any) -> bool:
    try:
        return datetime.fromisoformat(value.strip()).year > 1
    except (ValueError, AttributeError):
        return False


def _is_status(value: Any) -> bool:
    """Whether it is a known status. The client would read an unknown one as pending."""
    entry = PunchEntry.model_validate({"DataHora": datetime.min, "Status": value})
    return bool(entry.status) or str(value).lower() in ("0", "pendente")


_TEXT = _ValueType("text", lambda it: isinstance(it, str))
_NUMBER = _ValueType("a number", lambda it: str(it).isdigit())
_CODE = _ValueType("text or a number", lambda it: isinstance(it, str | int))
_FLAG = _ValueType("true or false", lambda it: isinstance(it, bool))
_OBJECT = _ValueType("an object", lambda it: isinstance(it, dict))
_ARRAY = _ValueType("a list", lambda it: isinstance(it, list))
_DATE = _ValueType("an ISO date", _is_date)
_MOMENT = _ValueType("an ISO date and time", lambda it: _is_date(it) and ":" in it)
_TIME = _ValueType("HH:mm", lambda it: isinstance(it, str) and time_of(it) is not None)
_STATUS = _ValueType("0, 1 or 2", _is_status)


@dataclass(frozen=True)
class _Shape:
    """Each row must have a value for what the bot `needs`. What it `uses` may be blank."""

    needs: Mapping[str, _ValueType] = field(default_factory=dict)
    uses: Mapping[str, _ValueType] = field(default_factory=dict)
    is_list: bool = True


_SHAPES = {
    "Funcionarios": _Shape(
        {"Id": _NUMBER, "Nome": _TEXT},
        {"Cpf": _CODE, "NumeroPis": _CODE, "Email": _TEXT, "NumeroFolha": _CODE}
        | {"Admissao": _DATE, "Demissao": _DATE, "PermiteInclusaoPontoManual": _FLAG}
        | dict.fromkeys(("Empresa", "Departamento", "Horario", "Estrutura"), _OBJECT),
    ),
    "Empresas": _Shape({"Documento": _CODE}, {"Uf": _TEXT}),
    "Justificativas": _Shape({"NomeAbreviado": _CODE}, {"NomeCompleto": _TEXT}),
    "Horarios": _Shape({"Numero": _NUMBER}, {"Dias": _ARRAY}),
    "FuncionariosAfastamentos": _Shape(
        {"Inicio": _DATE, "Fim": _DATE},
        {"Cpf": _CODE, "NumeroPis": _CODE, "JustificativaNome": _CODE},
    ),
    "Estruturas/Responsaveis": _Shape(),  # its rows are not documented
    "Pendencias": _Shape({"Id": _NUMBER}),
    CARD: _Shape(
        {"FuncionarioId": _NUMBER, "Data": _DATE},
        {"Folga": _FLAG, "Neutro": _FLAG, "Funcionario": _OBJECT}
        | dict.fromkeys(COLUMNS, _TEXT)
        | {f"Memoria{column}": _TIME for column in COLUMNS}
        | {f"FonteDados{column}": _OBJECT for column in COLUMNS},
    ),
    LIST: _Shape({"DataHora": _MOMENT, "Status": _STATUS}, {"MotivoRejeicao": _TEXT}),
    SETTINGS: _Shape(
        {"DataHoraServidor": _MOMENT},
        {"ExigirCapturaFotoPonto": _FLAG, "JustificativaAutomatica": _FLAG},
        is_list=False,
    ),
    "Calcular": _Shape(dict.fromkeys(("Colunas", "Linhas", "Totais"), _ARRAY), is_list=False),
    "Calcular/SomenteTotais": _Shape(dict.fromkeys(("Colunas", "Totais"), _ARRAY), is_list=False),
}


@dataclass(frozen=True)
class Flaw:
    text: str  # formats and our own keys, never a value
    is_grave: bool = True  # no row is of any use


def rows_of(answer: Answer) -> list[dict[str, Any]]:
    found = content(answer)
    return [row for row in found if isinstance(row, dict)] if isinstance(found, list) else []


def flaws_in(answer: Answer) -> list[Flaw]:
    """How a successful answer differs from what the bot expects."""
    shape, found = _SHAPES[answer.route], content(answer)
    if not isinstance(found, list if shape.is_list else dict):
        expected = "a list" if shape.is_list else "an object"
        return [Flaw(f"the answer is {_whole(found)}, where {expected} is expected")]
    rows = found if isinstance(found, list) else [found]
    if shape.needs and (odd := [row for row in rows if not isinstance(row, dict)]):
        return [Flaw(f"a row is {format_of(odd[0])}, where an object is expected")]
    counts = Counter(problem for row in rows for problem in _problems(shape, row))
    keys: dict[tuple[str, bool], list[str]] = {}
    for (key, problem, is_needed), count in counts.items():
        is_grave = is_needed and count == len(rows)
        share = f" ({count} of {len(rows)} rows)" if shape.is_list else ""
        keys.setdefault((problem + share, is_grave), []).append(key)
    return [Flaw(f"{_subject(named)} {text}", is_grave) for (text, is_grave), named in keys.items()]


def _problems(shape: _Shape, row: Any) -> Iterator[tuple[str, str, bool]]:
    for kinds, is_needed in ((shape.needs, True), (shape.uses, False)):
        for key, kind in kinds.items():
            if key not in row:
                yield key, "is missing", is_needed
            elif row[key] in (None, ""):
                if is_needed:
                    yield key, "is blank", True
            elif not kind.fits(row[key]):
                yield key, f"is {format_of(row[key])}, where {kind.name} is expected", is_needed


def _whole(found: Any) -> str:
    if isinstance(found, dict):
        for key, value in found.items():
            if isinstance(value, list):
                return f"a list wrapped in an object, under {shown_key(key)}"
    return format_of(found)


def _subject(keys: Sequence[str]) -> str:
    return f"each of {some_of(keys)}" if len(keys) > 1 else keys[0]
