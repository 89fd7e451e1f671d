"""The columns of a sheet of links, under the headings that HR gives them."""

import re
from pathlib import Path

from bot.sheets import SheetError, read_file, read_sheet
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
    "CPF": "cpf(?:mf)?",
    "PIS": _PIS,
    "CPF or PIS": f"cpf{_OR}{_PIS}|{_PIS}{_OR}cpf|(?:documento|document|doc)(?:cpf{_OR}{_PIS})?",
}
_ACCOUNTS = ("e-mail", "Slack id")
_NUMBERS: dict[str, tuple[NumberKind, ...]] = {
    "CPF": ("cpf",),
    "PIS": ("pis",),
    "CPF or PIS": ("cpf", "pis"),
}
_BLANKS = ("", "-", "–", "—", "n/a", "#n/a", "#n/d", "null")


def read_entries(path: Path) -> list[SheetRow]:
    sheet = read_sheet(read_file(path), _column_named, _EXPECTED)
    for wanted, names in (("the e-mail or Slack id", _ACCOUNTS), ("the CPF or PIS", _NUMBERS)):
        if set(names).isdisjoint(sheet.columns):
            raise SheetError(f"Found no column for {wanted}. Expected headings: {_EXPECTED}.")
    if not sheet.rows:
        raise SheetError("There are no rows under the header.")
    entries = []
    for row in sheet.rows:
        cells = {name: text for name, text in row.cells.items() if text.lower() not in _BLANKS}
        accounts = [cells[name] for name in _ACCOUNTS if name in cells]
        numbers = [(kinds, cells[name]) for name, kinds in _NUMBERS.items() if name in cells]
        if accounts or numbers:
            entries.append(SheetRow(row.line, accounts, numbers))
    return entries


def _column_named(heading: str) -> str | None:
    if len(heading) <= _LONGEST_HEADING:
        for name, pattern in _HEADINGS.items():
            if re.fullmatch(f"{_FILLER}(?:{pattern}){_FILLER}", heading):
                return name
    return None
