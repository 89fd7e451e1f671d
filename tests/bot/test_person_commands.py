import csv
import json
from datetime import datetime, timedelta

import pytest
from sqlalchemy import select

from store.core.schema import whole_schema
from tests.support.clock import ZONE


async def ask_for_leave(world, user, reason="consulta médica"):
    await user.command("/ponto afastamento")
    day = world.clock.today + timedelta(days=50)
    form = await user.modal("Tipo")
    await form.submit({"Tipo": "DOAÇÃO", "Primeiro dia": day, "Último dia": day, "Motivo": reason})
    dm = await world.hr.dm(reason)
    await world.wait(minutes=16, step=960)  # so that the next request gets a DM of its own
    return dm


async def tables_holding(world, *traces):
    def search(tx):
        dumps = {it.name: str(tx.execute(select(it)).all()) for it in whole_schema().sorted_tables}
        return {name for name, dump in dumps.items() if any(trace in dump for trace in traces)}

    return await world.bot.core.context.db.read(search)


@pytest.fixture
def ana(world):
    return world.hire("Ana Ribeiro", email="ana@example.com")


async def test_an_export_holds_all_of_one_person_and_nothing_of_another(world, ana):
    bruno = world.hire("Bruno Siqueira")
    await world.start()
    for user, reason in ((ana, "consulta médica"), (bruno, "mudança")):
        await user.command("/ponto bater")
        await ask_for_leave(world, user, reason)
    await world.wait(minutes=1)

    for who in (ana.id, "ANA@example.com", world.record(ana).cpf):
        code, output, _ = await world.cli("person", "export", who)
        held = json.loads(output)
        assert code == 0
        assert {"employees", "members", "links", "punches", "requests", "audit"} < set(held)
        assert "consulta médica" in str(held["notices_to_others"])
        assert not any(trace in output for trace in ("Bruno", bruno.id, "mudança"))


async def test_erasure_waits_for_a_punch_and_then_lasts(world, ana, database_url):
    world.clock.set(datetime.now(ZONE))  # what the command line queues is due by the real clock
    bruno = world.hire("Bruno Siqueira")
    await world.start(DATABASE_URL=database_url)
    settings = world.settings(DATABASE_URL=database_url)
    approvers_message = await ask_for_leave(world, ana)
    others_message = await ask_for_leave(world, bruno, "mudança")
    outage = world.secullum.faults.status(429, "Incluir", times=None)
    await ana.command("/ponto bater")
    await world.settle()

    code, _, errors = await world.cli("person", "erase", ana.id, "--yes", settings=settings)
    assert (code, "still on its way" in errors) == (1, True)
    outage.clear()
    await world.wait(minutes=3)
    code, output, errors = await world.cli("person", "erase", ana.id, settings=settings)
    assert (code, "Would erase" in output, "--yes" in errors) == (1, True, True)
    assert "punches" in await tables_holding(world, ana.id)

    code, output, _ = await world.cli(
        "person", "erase", ana.id, "--yes", settings=settings, cold=True
    )
    assert (code, "still employed" in output) == (0, True)
    await world.refresh()
    assert "não sei quem" in (await world.say(ana, "/ponto bater")).text
    personal = ("Ana Ribeiro", "ana@example.com", world.record(ana).cpf, "consulta")
    assert await tables_holding(world, *personal) == set()
    assert await tables_holding(world, ana.id) == {"facts"}
    assert await tables_holding(world, "person.erased") == {"audit"}
    assert approvers_message.text == "Esta mensagem tinha dados pessoais, que foram apagados."
    assert "mudança" in others_message.text

    assert (await world.cli("person", "readmit", ana.id, settings=settings))[0] == 0
    await world.refresh()
    await ana.command("/ponto bater")
    await world.settle()
    assert len(world.punches(ana)) == 2


async def test_a_shared_or_unknown_name_erases_nobody(world, ana):
    world.secullum.hire("Outra Ana", "ana@example.com")
    await world.start()
    for who, cause in (("ana@example.com", "more than one person"), ("", "holds nobody")):
        code, _, errors = await world.cli("person", "erase", who, "--yes")
        assert (code, cause in errors) == (1, True)


async def test_former_staff_are_forgotten_after_the_retention(world, ana):
    await world.start(PONTO_RETENTION_DAYS="100")
    world.secullum.dismiss(world.record(ana))
    ana.deleted = True
    await world.refresh()
    world.clock.advance(days=98)
    await world.settle()
    assert await tables_holding(world, "Ana Ribeiro") == {"employees", "members"}
    world.clock.advance(days=2)
    await world.refresh()
    assert await tables_holding(world, "Ana Ribeiro", ana.id) == {"audit"}


async def test_the_audit_export_goes_by_local_days_and_hides_details_unless_asked(world, ana):
    await world.start()
    world.clock.advance(days=1, hours=15)  # 23:00, which in UTC is the next day
    await ask_for_leave(world, ana)

    _, output, _ = await world.cli("audit", "--since", "12/03/2026", "--until", "2026-03-12")
    [row] = csv.DictReader(output.splitlines())
    assert (row["action"], row["actor"], row["employee"]) == ("leave.pending", ana.id, ana.name)
    assert row["created_at"] == "2026-03-12T23:00:07-03:00"
    assert "consulta" not in output

    _, output, _ = await world.cli("audit", "--details", "--format", "json")
    assert [it["details"] and it["details"]["reason"] for it in json.loads(output)] == [
        None,
        None,
        "consulta médica",
    ]
