"""The columns of a sheet of links, under the headings that HR gives them."""

import re
from collections.abc import Collection, Sequence
from functools import cache
from pathlib import Path

from bot.sheets import (
    Book,
    Layout,
    Row,
    Table,
    cell_fault,
    folded,
    holds_identifier,
    read_book,
    read_file,
)
from ponto.core.sheet_places import SheetPlace
from ponto.people.link_import import SheetRow
from ponto.people.numbers import NumberKind

_EXPECTED = "E-mail or Slack ID, and CPF or PIS"
_LONGEST_HEADING = 60
# Words around the one that matters: "Nº do CPF", "E-mail corporativo", "Slack member ID".
_FILLER = (
    "(?:n|no|nr|nro|num|numero|number|d[aeo]|n[ao]|of|id|cod|codigo|endereco|address|conta|account"
    "|usuario|user|membro|member|funcionari[oa]|colaborador|colaboradora|empregad[oa]|employee"
    "|corporativo|comercial|profissional|institucional|empresa|trabalho|work|corporate|company"
    "|(?:somente|apenas|so)numeros|sempont(?:os|uacao))*"
)
_MAIL, _PIS, _OR = "(?:e?mails?|correioeletronico)", "(?:pis|pasep|nis|nit)+", "(?:ou|or|e|and)?"
_HEADINGS = {
    "e-mail": f"{_MAIL}|slack{_FILLER}{_MAIL}|{_MAIL}{_OR}{_FILLER}slack",
    "Slack id": f"slack|slack{_FILLER}{_OR}{_MAIL}|userid|memberid|idd?[eo]?membro",
    "CPF": f"cpf(?:mf|{_OR}cnpj)?|cnpj{_OR}cpf",
    "PIS": _PIS,
    "CPF or PIS": f"(?:documento|document|doc)?(?:cpf{_OR}{_PIS}|{_PIS}{_OR}cpf)",
    "document": "documentos?|document|doc",
    "name": "nome(?:completo)?|(?:full)?name",
}
_PERSON = "funcionari[oa]|colaboradora?|empregad[oa]|employee"
_ACCOUNTS = ("e-mail", "Slack id")
_NUMBERS: dict[str, tuple[NumberKind, ...]] = {
    "CPF": ("cpf",),
    "PIS": ("pis",),
    "CPF or PIS": ("cpf", "pis"),
}
# What HR writes for "none", once folded.
_BLANK = (
    "0*|x+|n[adt]|null|none|nenhum|isento|pendente|sem(?:pis|cpf|email|slack|cadastro|numero)?"
    "|nao(?:tem|possui|consta|informado|cadastrado|seaplica)?"
)


def read_entries(path: Path, tabs: Sequence[str] = ()) -> tuple[list[SheetRow], Book]:
    """The rows of every tab that has the columns, and the book that accounts for the rest."""
    layout = Layout(_column_named, _EXPECTED, _lacks, hints=("name", "person"))
    book = read_book(read_file(path), layout, tabs)
    entries = []
    for table in book.tables:
        for row in table.rows:
            entry = _entry(table, row)
            if entry.accounts or entry.numbers or entry.fault:
                entries.append(entry)
            else:
                table.skip(row.line, "no e-mail, Slack id, CPF or PIS")
    return entries, book


def _entry(table: Table, row: Row) -> SheetRow:
    faults = {name: fault for name, text in row.cells.items() if (fault := cell_fault(text))}
    cells = {k: text for k, text in row.cells.items() if k not in faults and not _is_blank(text)}
    accounts = [cells[name] for name in _ACCOUNTS if name in cells]
    numbers = [(kinds, cells[name]) for name, kinds in _NUMBERS.items() if name in cells]
    if not numbers and "document" in cells:  # beside a CPF, it is often the RG
        numbers = [(_NUMBERS["CPF or PIS"], cells["document"])]
    # A broken cell matters only if no other does its job.
    needed = [*(() if accounts else _ACCOUNTS), *(() if numbers else (*_NUMBERS, "document"))]
    fault = next((f"the {name} {faults[name]}" for name in needed if name in faults), None)
    if not (accounts or numbers or fault) and _names_a_person(row):
        fault = "its e-mail and number are not under their headings"
    name = cells.get("name") or cells.get("person", "")
    return SheetRow(SheetPlace(table.label, row.line), accounts, numbers, name, fault)


def _names_a_person(row: Row) -> bool:
    text = " ".join(row.written)
    return "@" in text and holds_identifier(text.replace("@", " "))


def _is_blank(text: str) -> bool:
    is_sound = "@" in text or len(text) >= 20 or text[-2:].strip("0").isdigit()
    return not is_sound and re.fullmatch(_BLANK, folded(text)) is not None


def _lacks(columns: Collection[str]) -> str | None:
    if set(_ACCOUNTS).isdisjoint(columns):
        return "the e-mail or Slack id"
    return "the CPF or PIS" if {*_NUMBERS, "document"}.isdisjoint(columns) else None


def _column_named(heading: str) -> str | None:
    if re.fullmatch(_PERSON, heading):
        return "person"
    found = len(heading) <= _LONGEST_HEADING and _any_heading().fullmatch(heading)
    return list(_HEADINGS)[found.lastindex - 1] if found and found.lastindex else None


@cache
def _any_heading() -> re.Pattern[str]:
    """One pattern with a group for each heading, since every line of a file may be a header."""
    return re.compile(f"{_FILLER}(?:{'|'.join(f'({it})' for it in _HEADINGS.values())}){_FILLER}")
