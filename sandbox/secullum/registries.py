"""The plain registries, described as data, and the table that holds each one's records."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from sandbox.secullum import horarios
from sandbox.secullum.records import Employee, Json
from sandbox.secullum.shapes import (
    FLAG,
    INTEGER,
    NUMBER,
    Shape,
    between,
    each,
    nested,
    read,
    required,
    text,
)
from sandbox.secullum.wire import Fields


@dataclass(frozen=True)
class Registry:
    route: str
    keys: Mapping[str, str]
    """The query parameters that pick a record, and the field that each one matches."""
    shape: Shape
    used_by: Callable[[Employee], object] | None = None
    """The key of the record that an employee refers to, which therefore cannot be deleted."""


_BY_DESCRIPTION = {"descricao": "Descricao"}
_DESCRIBED: Shape = {"Descricao": required(text(50))}
_COMPANY: Shape = {
    "Nome": required(text(150)),
    **each(required(text(20)), "Documento Inscricao"),
    **each(required(text(100)), "Endereco ResponsavelNome ResponsavelCargo"),
    # The manual allows Cidade 10 characters and Cep 50, which reads as a swap.
    **each(required(text(50)), "Bairro Cidade Cep Pais"),
    "Uf": required(text(2)),
    **each(text(20), "Telefone Fax NFolhaEmpresa"),
    "Cei": text(50),
    "Logotipo": text(),
    "ResponsavelEmail": required(text(254)),
    "TipoDocumento": required(between(0, 2)),
    **each(required(FLAG), "UtilizaRepC UtilizaRepA UtilizaRepP"),
}
_JUSTIFICATION: Shape = {
    "NomeAbreviado": required(text(7)),
    "NomeCompleto": text(50),
    "ValorDia": text(5),
    **each(
        FLAG,
        """Ajuste Abono2 Abono3 Abono4 NaoPermitirFuncionariosUtilizar ExigirFotoAtestado
        LancarComoHorasFalta DescontarDsr DescontarDsrIncluirFeriados NaoAbonarHorasNoturnas
        NaoCalcularDsr CalcularComoFolga Desativar DescontarHorasBancoDeHoras
        UsarJustificativaParaContagemDeFerias""",
    ),
}
_QUESTION: Shape = {
    "Descricao": required(text(100)),
    "Grupo": required(text(50)),
    "Ordem": required(INTEGER),
    "Tamanho": required(between(1, 255)),
}
_ACTIVITY: Shape = {
    **each(required(text(50)), "Descricao DescricaoAbreviada"),
    "TipoAtividade": required(between(0, 1)),
}
_FILE_TYPE: Shape = {
    **_DESCRIBED,
    "ExigirValidade": FLAG,
    "AssinaturaFuncionarioConfiguracao": nested(
        {"IncluirCarimbo": FLAG, **each(NUMBER, "CarimboEixoX CarimboEixoY")}
    ),
}

REGISTRIES = (
    Registry("Empresas", {"cnpjCpf": "Documento"}, _COMPANY, lambda one: one.company),
    Registry("Horarios", {"numero": "Numero"}, horarios.SHAPE, lambda one: one.schedule.number),
    Registry("Funcoes", _BY_DESCRIPTION, _DESCRIBED, lambda one: one.role),
    Registry(
        "Departamentos",
        _BY_DESCRIPTION,
        {**_DESCRIBED, "Nfolha": text(20)},
        lambda one: one.department,
    ),
    Registry("MotivosDemissao", _BY_DESCRIPTION, _DESCRIBED),
    Registry("Justificativas", {"descricao": "NomeAbreviado"}, _JUSTIFICATION),
    Registry("PerguntasAdicionais", {**_BY_DESCRIPTION, "grupo": "Grupo"}, _QUESTION),
    Registry("Atividades", _BY_DESCRIPTION, _ACTIVITY),
    Registry("Arquivos/Tipos", _BY_DESCRIPTION, _FILE_TYPE),
)


class Table:
    def __init__(self, registry: Registry) -> None:
        self.registry = registry
        self.records: dict[tuple[str, ...], Json] = {}
        self._last_id = 20  # so that an Id is not mistaken for a Numero

    def get(self, *key: object) -> Json | None:
        return self.records.get(tuple(map(str, key)))

    def key_of(self, record: Mapping[str, Any]) -> tuple[str, ...]:
        return tuple(str(record[field]) for field in self.registry.keys.values())

    def save(self, fields: Fields) -> Json:
        """Insert a record, or replace the whole of the one with the same key."""
        record = read(self.registry.shape, fields)
        key = self.key_of(record)
        if key not in self.records:
            self._last_id += 1
        record_id = self.records[key]["Id"] if key in self.records else self._last_id
        self.records[key] = {"Id": record_id, **record}
        return self.records[key]

    def ensure(self, description: str) -> Json:
        return self.get(description) or self.save(Fields({"Descricao": description}))
