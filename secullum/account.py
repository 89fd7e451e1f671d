"""The integration account: who it is, and which company database ("bank") it works on."""

from pydantic import Field

from secullum.errors import BankError
from secullum.fields import Model


class Claims(Model):
    email: str | None = None
    name: str | None = Field(None, alias="nome")
    reseller_id: int | None = Field(None, alias="revendaId")


class Bank(Model):
    id: int
    identifier: str = Field("", alias="identificador")
    name: str = Field("", alias="nome")
    company: str | None = Field(None, alias="razaoSocial")
    plan: int | None = Field(None, alias="plano")


def bank_headers(bank: Bank) -> dict[str, str]:
    """Today's header, and the one that servers of 2023 read."""
    return {
        "secullumidbancoselecionado": str(bank.id),
        "secullumbancoselecionado": bank.identifier.replace("-", ""),
    }


def choose_bank(banks: list[Bank], wanted: str | None) -> Bank:
    """The one bank with that id, identifier or name; with none given, the only one there is."""
    if not banks:
        raise BankError("The Secullum account has no Ponto Web bank")
    found = _matching(banks, wanted) if wanted and wanted.strip() else banks
    if len(found) == 1:
        return found[0]
    choices = ", ".join(f"{bank.id} ({bank.name})" for bank in found or banks)
    trouble = "several banks that fit" if found else "no such bank"
    raise BankError(f"The Secullum account has {trouble}; choose one by its id: {choices}")


def _matching(banks: list[Bank], wanted: str) -> list[Bank]:
    def plain(text: str) -> str:
        return " ".join(text.replace("-", "").casefold().split())

    by_id = [bank for bank in banks if str(bank.id) == wanted.strip()]
    return by_id or [b for b in banks if plain(wanted) in (plain(b.identifier), plain(b.name))]
