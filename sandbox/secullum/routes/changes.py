"""`Pendencias`: the special table of changes to employees and leaves."""

from sandbox.secullum.bank import Bank
from sandbox.secullum.replies import Answer, reply
from sandbox.secullum.wire import Ask, RefusedError


def unprocessed(bank: Bank, ask: Ask) -> Answer:
    found = [change for change in bank.changes.values() if change["NomeComputador"] is None]
    return reply(bank.dialect.guessed_lists, found)


def mark_processed(bank: Bank, ask: Ask) -> None:
    body = ask.body.need("Id", "NomeComputador")
    if body.raw("Erro") is None:  # required, but empty where all went well
        body.need("Erro")
    change = bank.changes.get(body.integer("Id") or 0)
    if change is None:
        raise RefusedError("Id", "Pendência não encontrada.")
    change.update(NomeComputador=body.text("NomeComputador", 100), Erro=body.text("Erro", 100))
