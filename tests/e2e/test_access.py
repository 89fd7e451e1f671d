"""Every command, button, form, shortcut and event, tried by everyone. See `access/table.py`."""

import logging
import re

import pytest

from sandbox.riskmanager import RiskManagerStandIn
from tests.e2e.access.office import REASON, Office
from tests.e2e.access.table import APPROVERS, OWNER, TABLE
from tests.risk.steps import Site

REFUSALS = re.compile(
    "não tem permissão|apenas as pessoas|Vincular minha conta|já está vinculada|expirou"
    "|por outra pessoa|não tem departamento|não está conectada|só faço isso para você"
    "|que você pode consultar"
)


@pytest.fixture
async def office(world):
    async with RiskManagerStandIn(world.clock) as risk:
        office = Office(Site(world, risk))
        await office.start()
        yield office
        await world.stop()


async def test_every_route_has_a_row(office):
    routes = office.world.bot.core.routes
    kinds = {
        "command": [name for commands in routes.commands.values() for name in commands],
        "button": routes.actions,
        "form": routes.forms,
        "shortcut": routes.shortcuts,
        "event": routes.events,
    }
    served = {f"{kind} {name}" for kind, names in kinds.items() for name in names}
    assert served == {row.attempt.route for rows in TABLE.values() for row in rows}


@pytest.mark.parametrize("subject", TABLE)
async def test_who_may_do_what(office, subject, caplog):
    caplog.set_level(logging.INFO)
    pause = 181 if subject == "punches" else 61  # past a repeated punch, or a flood
    for row in TABLE[subject]:
        await office.world.wait(seconds=pause, step=pause)
        await check_refused(office, row)
        for role in sorted(row.allowed):
            await check_allowed(office, row, role)
    await office.world.stop()
    check_nothing_is_in_clear(office, caplog.records)


async def test_a_copy_of_somebodys_event_form_does_not_borrow_their_account(office):
    form, bruno = await office.event_form(office.ana), office.people["colleague"]
    await bruno.forge_submission(form, {"comment": "Feito"})
    await bruno.modal("não está conectada")
    await office.world.settle()
    assert office.event.comments == []


async def test_a_value_that_no_button_or_form_ever_had_is_no_surprise(office, caplog):
    """HR gets furthest into each handler."""
    world, routes = office.world, office.world.bot.core.routes
    for value in ("", "9" * 19, "²", "0001-01-01 9999-12-31 2026-03-11"):
        for name in routes.actions:
            world.clock.advance(seconds=3)  # under the limit on floods
            world.hr.close_modals()
            await world.hr.forge_click(name, value)
            await world.bot.core.dispatcher.idle()
        for name in routes.forms:
            await world.bot.core.dispatcher.dispatch(
                {
                    "type": "view_submission",
                    "user": {"id": world.hr.id, "team_id": world.hr.team_id},
                    "view": {"callback_id": name, "private_metadata": value},
                }
            )
    assert [(it.route, it.exc_info) for it in caplog.records if it.levelno >= logging.ERROR] == []


async def check_refused(office, row):
    act = await row.attempt.set_up(office, office.people[min(row.allowed)])
    await office.world.settle()
    before = await office.footprint()
    for role, user in office.people.items():
        if role in row.allowed:
            continue
        which = f"{row.attempt.route} as {role}"
        others = {it: it.changes for it in office.people.values() if it is not user}
        shown = await attempt(office, act, user)
        assert REFUSALS.search(shown) or (not shown and "event" in which), (which, shown)
        assert not re.search(r"Ana|Caio|\d\d[:/]\d\d", shown), (which, shown)
        assert others == {it: it.changes for it in others}, which
    assert await office.footprint() == before, row.attempt.route


async def check_allowed(office, row, role):
    user, which = office.people[role], f"{row.attempt.route} as {role}"
    act = await row.attempt.set_up(office, user)
    await office.world.settle()
    before = row.changes and row.changes(office, user)
    shown = await attempt(office, act, user)
    assert row.shows.format(name=user.name) in shown, (which, shown)
    assert not row.changes or row.changes(office, user) != before, (which, shown)
    if role not in OWNER | APPROVERS:
        assert "Ana Ribeiro" not in shown, (which, shown)
    for message in user.messages:
        assert not re.search(f"Atestado|ATESTAD|{REASON}", message.notification), which


async def attempt(office, act, user):
    """What the act brings to this person's screen, files included."""
    user.close_modals()
    user.home_view = None
    before = {message: message.text for message in user.messages}
    await act(user)
    await office.world.settle()
    messages = [it for it in user.messages if it.text not in (before.get(it), "Forged")]
    views = [*user.modals[-1:], *filter(None, [user.home_view])]
    files = [file.content.decode(errors="ignore") for message in messages for file in message.files]
    return "\n".join([*(it.text for it in [*messages, *views]), *files])


def check_nothing_is_in_clear(office, records):
    world = office.world
    employees = [world.record(office.ana), office.unlinked]
    private = [REASON, "ATESTAD", *filter(None, (n for it in employees for n in (it.cpf, it.pis)))]
    stored = b"".join(path.read_bytes() for path in world.folder.glob("pontobot.db*"))
    ours = [it for it in records if it.name.partition(".")[0] not in ("httpx", "aiohttp")]
    logged = repr([vars(record) for record in ours])
    assert b"Ana Ribeiro" in stored
    assert [it for it in private if it.encode() in stored or it in logged] == []
