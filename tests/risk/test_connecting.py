import sys
from datetime import timedelta
from subprocess import run

import pytest
from yarl import URL

from store.people import personal
from tests.support.world import ROOT


@pytest.fixture
async def pair(site):
    people = site.hire("Bia Torres"), site.hire("Caio Prado")
    await site.start()
    return people


@pytest.mark.parametrize("quirks", [False, True])
async def test_a_person_connects_and_every_call_acts_as_them(world, risk, site, pair, quirks):
    risk.oauth.echoes_state, risk.oauth.expires_in_as_text = quirks, not quirks
    bia, _ = pair
    offer = await world.say(bia, "/risco")
    assert "não está conectada" in offer.text
    assert len(risk.calls) == 0
    invitation = await (await bia.click(offer, "Conectar")).message("funciona uma vez")
    assert invitation.ephemeral

    page = await site.follow(invitation.button("Entrar")[1]["url"], site.people[bia])
    await world.settle()

    assert "Conta conectada como Bia Torres" in page.text
    assert "não tem eventos abertos" in (await world.say(bia, "/risco")).text
    assert {call.acted_as for call in risk.calls} == {None, site.people[bia]}
    assert [call.body["grant_type"] for call in risk.calls.to("Token")] == ["authorization_code"]


async def test_tokens_are_neither_readable_at_rest_nor_logged(world, risk, ana, caplog):
    await world.stop()
    kept = b"".join(path.read_bytes() for path in world.folder.glob("pontobot.db*"))
    logged = repr([vars(it) for it in caplog.get_records("setup")]).encode()
    tokens = [*risk.oauth.access_tokens, *risk.oauth.refresh_tokens]
    assert [token.encode() in kept + logged for token in tokens] == [False, False]


async def test_an_export_of_their_data_holds_no_token(world, risk, ana):
    subject = personal.Subject(frozenset([ana.id]), frozenset())
    rows = await world.bot.core.context.db.read(lambda tx: personal.rows(tx, subject))
    assert rows["risk_accounts"][0]["email"] == ana.email
    assert not any(token in repr(rows) for token in risk.oauth.refresh_tokens)


async def test_a_forwarded_link_attaches_nobody_elses_account(site, pair):
    bia, caio = pair
    page = await site.follow(await site.link(bia), site.people[caio])
    assert (page.status_code, await site.connected()) == (403, [])
    assert "não tem o e-mail" in page.text


async def test_a_planted_code_attaches_nothing(risk, site, pair):
    bia, caio = pair
    sign_in, _ = await site.begin(await site.link(caio))
    _, her_cookies = await site.begin(await site.link(bia))
    planted = await risk.sign_in(sign_in, site.people[caio])
    assert (await site.visit(planted)).status_code == 410
    assert (await site.visit(planted, her_cookies)).status_code == 403
    assert await site.connected() == []


async def test_a_link_and_a_login_each_work_once(risk, site, pair):
    bia, _ = pair
    link = await site.link(bia)
    assert (await site.visit(link, method="HEAD")).status_code == 405
    sign_in, cookies = await site.begin(link)
    assert (await site.visit(link)).status_code == 410
    declined = await site.visit(await risk.sign_in(sign_in, None), cookies)
    again = await site.visit(await risk.sign_in(sign_in, site.people[bia]), cookies)
    assert (declined.status_code, again.status_code, await site.connected()) == (403, 410, [])


async def test_a_link_and_a_login_expire(world, risk, site, pair):
    bia, _ = pair
    unused = await site.link(bia)
    sign_in, cookies = await site.begin(await site.link(bia))
    world.clock.advance(minutes=10)
    late = await site.visit(await risk.sign_in(sign_in, site.people[bia]), cookies)
    assert ((await site.visit(unused)).status_code, late.status_code) == (410, 410)
    assert await site.connected() == []


async def test_a_state_that_comes_back_must_match(risk, site, pair):
    bia, _ = pair
    sign_in, cookies = await site.begin(await site.link(bia))
    back = URL(await risk.sign_in(sign_in, site.people[bia])).update_query(state="outro")
    assert (await site.visit(str(back), cookies)).status_code == 410


async def test_the_email_is_read_from_slack_at_the_callback(site, pair):
    bia, _ = pair
    link = await site.link(bia)
    bia.email_confirmed = False
    site.people[bia].email = ""
    assert (await site.follow(link, site.people[bia])).status_code == 403
    assert await site.connected() == []


@pytest.mark.parametrize("scheme", ["http", "https"])
async def test_the_cookie_is_secure_only_over_https(site, scheme):
    bia = site.hire("Bia Torres")
    await site.start(f"{scheme}://ponto.example.com/bot")
    cookie = set((await site.visit(await site.link(bia))).headers["Set-Cookie"].split("; "))
    assert {"HttpOnly", "SameSite=Lax", "Path=/bot/riskmanager"} <= cookie
    assert ("Secure" in cookie) == (scheme == "https")


async def test_without_a_public_url_the_reply_names_the_setting(world, site):
    await site.start("")
    assert "PONTO_PUBLIC_URL" in (await world.say(world.hr, "/risco connect")).text


async def test_a_token_is_refreshed_and_the_new_one_kept(world, risk, site, ana):
    for _ in range(2):
        world.clock.advance(hours=25)
        await world.say(ana, "/risco")
        await site.start()
        assert "não tem eventos" in (await world.say(ana, "/risco")).text
    grants = [call.body["grant_type"] for call in risk.calls.to("Token")]
    assert grants == ["authorization_code", "refresh_token", "refresh_token"]


async def test_a_dead_token_is_told_once_and_the_application_never_steps_in(world, risk, site, ana):
    risk.oauth.revoke(site.people[ana])
    await world.wait(minutes=15, step=300)
    assert ["expirou ou foi revogada" in dm.text for dm in ana.dms] == [False, True]
    assert "não está conectada" in (await world.say(ana, "/risco")).text
    assert risk.application_user not in {call.acted_as for call in risk.calls}


async def test_a_wrong_client_secret_costs_nobody_their_token(world, risk, site, ana):
    risk.expire_tokens()
    risk.oauth.client_secret = "rotated"
    assert "recusando o acesso deste app" in (await world.say(ana, "/risco")).text
    await world.refresh()
    assert await site.connected() == [ana.id]


async def test_disconnecting_drops_the_token(world, site, ana):
    assert "desconectada" in (await world.say(ana, "/risco desconectar")).text
    assert await site.connected() == []


async def test_deactivation_drops_the_token_even_with_secullum_down(world, site, ana):
    ana.deleted = True
    world.secullum.faults.status(503, times=None)
    await world.wait(minutes=10, step=300)
    assert await site.connected() == []


@pytest.mark.parametrize("linked", [True, False])
async def test_a_dismissal_drops_the_token_after_the_last_day(world, site, linked):
    bia = site.hire("Bia Torres", slack={"guest": not linked})
    await site.start()
    await site.connect(bia)
    world.secullum.dismiss(world.record(bia), world.clock.today + timedelta(days=1))
    await world.wait(days=1, step=86400)
    assert await site.connected() == [bia.id]
    await world.wait(days=1, step=86400)
    assert await site.connected() == []
    assert (await world.say(bia, "/risco conectar")).buttons == []


async def test_a_transfer_keeps_the_token(world, site, ana):
    world.secullum.dismiss(world.record(ana))
    world.secullum.hire(ana.name, "filial@example.com", cpf=world.record(ana).cpf)
    await world.wait(minutes=10, step=300)
    assert await site.connected() == [ana.id]


def test_nothing_of_it_is_loaded_without_its_url(world):
    script = f"""
import asyncio, contextlib, datetime, sys
from bot.wiring import wire

async def main():
    async with contextlib.AsyncExitStack() as cleanup:
        wire({world.settings()!r}, datetime.datetime.now, cleanup)

asyncio.run(main())
loaded = [name for name in sys.modules if not name.startswith("store.")]  # tables always exist
print([name for name in loaded if set(name.split(".")) & set(["risk", "riskmanager"])])
"""
    done = run([sys.executable, "-c", script], cwd=ROOT, capture_output=True, text=True)
    assert done.stdout == "[]\n", done.stderr
