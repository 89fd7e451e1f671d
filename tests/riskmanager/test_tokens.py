import asyncio

import httpx
import pytest

from riskmanager import CredentialsError, NotSentError, Token, TokenRefusedError

BACK = "http://127.0.0.1:9/voltar?de=rm"


@pytest.fixture
def ana(site):
    site.oauth.redirect_uris.append(BACK)
    return site.add_person("Ana Lima", "ana@example.com")


@pytest.fixture
async def code(site, client, ana):
    return httpx.URL(await site.sign_in(client.authorize_url(BACK, "a&b"), ana)).params["code"]


def grants(site):
    return [call.body["grant_type"] for call in site.calls if call.route == "Token"]


@pytest.mark.parametrize("as_text", [True, False])
async def test_a_code_gives_its_owners_token_once(site, client, clock, ana, code, as_text):
    site.oauth.expires_in_as_text = as_text
    token = await client.exchange_code(code, BACK)
    assert token.expires_at == clock() + site.oauth.token_life
    assert token.access not in repr(token) and token.refresh not in repr(token)
    stored = Token.model_validate_json(token.model_dump_json())
    assert (await client.as_user(stored).me()).email == ana.email
    with pytest.raises(TokenRefusedError):
        await client.exchange_code(code, BACK)


@pytest.mark.parametrize("how", ["expired", "refused"])
async def test_a_spent_token_is_refreshed_once(site, client, clock, ana, code, how):
    token, stored = await client.exchange_code(code, BACK), []

    async def store(token):
        stored.append(token)

    session = client.as_user(token, store)
    clock.advance(days=2) if how == "expired" else site.expire_tokens()
    users = await asyncio.gather(*(session.me() for _ in range(10)))
    assert {user.id for user in users} == {ana.id}
    [new] = stored
    assert new.access != token.access and new.refresh == token.refresh


@pytest.mark.parametrize("renewable", [True, False])
async def test_a_person_never_falls_back_on_the_application(site, client, ana, code, renewable):
    site.oauth.gives_refresh_token = renewable
    session = client.as_user(await client.exchange_code(code, BACK))
    await client.as_application().me()
    site.oauth.revoke(ana)
    with pytest.raises(TokenRefusedError):
        await session.create_event("Título", "Texto", 3)
    assert not site.events
    assert grants(site).count("client_credentials") == 1


async def test_a_wrong_secret_is_not_blamed_on_the_persons_token(site, client, clock, code):
    session = client.as_user(await client.exchange_code(code, BACK))
    clock.advance(days=2)
    site.oauth.client_secret = "rotated"
    with pytest.raises(CredentialsError):
        await session.me()
    site.faults.status(401, "Token")
    with pytest.raises(CredentialsError):
        await session.me()


async def test_the_application_signs_in_once_for_all_who_wait(site, client):
    await asyncio.gather(*(client.as_application().me() for _ in range(20)))
    assert grants(site) == ["client_credentials"]


async def test_a_failed_renewal_is_shared_and_then_tried_afresh(site, session):
    site.faults.status(503, "Token")
    failures = await asyncio.gather(*(session.me() for _ in range(5)), return_exceptions=True)
    assert {type(failure) for failure in failures} == {NotSentError}
    assert (await session.me()).id == site.application_user.id


async def test_one_caller_giving_up_does_not_end_the_renewal(site, session):
    gate = site.faults.hold("Token")
    first, second = asyncio.create_task(session.me()), asyncio.create_task(session.me())
    await gate.reached()
    first.cancel()
    gate.release()
    assert (await second).id == site.application_user.id


async def test_a_write_is_repeated_after_a_refused_token_and_only_once(site, session):
    await session.create_event("Um", "Texto", 3)
    site.expire_tokens()
    await session.create_event("Dois", "Texto", 3)
    refusing = site.faults.status(401, "events", times=None)
    with pytest.raises(TokenRefusedError):
        await session.create_event("Três", "Texto", 3)
    assert (len(site.events), refusing.hits) == (2, 2)
