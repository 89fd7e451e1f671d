import asyncio

import pytest

from secullum import AccessError, BankError, CredentialsError, NotSentError, SetupError


class Store:
    def __init__(self):
        self.token = None
        self.saved = asyncio.Event()

    async def load(self):
        return self.token

    async def save(self, token):
        self.token = token
        self.saved.set()


class BrokenStore:
    async def load(self, *_):
        raise OSError("the disk is gone")

    save = load


class HungStore:
    async def load(self, *_):
        await asyncio.Event().wait()

    save = load


def crowd(call):
    return asyncio.gather(*(call() for _ in range(20)), return_exceptions=True)


async def test_a_crowd_shares_one_login_and_one_renewal(standin, client, person):
    assert await crowd(lambda: client.punch(person)) == [None] * 20
    standin.expire_tokens()
    assert await crowd(lambda: client.punch(person)) == [None] * 20

    assert len(standin.punches()) == 40
    assert standin.calls.count("Token") == 2
    assert standin.calls.count("ListarBancos") == 1


async def test_a_token_is_renewed_before_it_expires(standin, client, clock):
    await client.justifications()
    clock.advance(minutes=59, seconds=30)
    await client.justifications()

    assert standin.calls.count("Token") == 2
    assert standin.calls.count(status=401) == 0


async def test_a_failed_login_is_shared_and_means_not_sent(standin, client, person, clock):
    await client.bank()
    clock.advance(hours=1)
    standin.calls.clear()
    standin.faults.status(500, "Token")

    assert {type(error) for error in await crowd(lambda: client.punch(person))} == {NotSentError}
    assert standin.calls.count("Token") == 1

    await client.punch(person)
    assert len(standin.punches()) == 1


async def test_a_refused_password_is_tried_again_only_after_a_pause(standin, connect, clock):
    client = connect("wrong")
    for _ in range(3):
        with pytest.raises(CredentialsError):
            await client.justifications()
    assert standin.calls.count("Token") == 1

    standin.account.password = "wrong"
    clock.advance(seconds=31)
    assert await client.justifications()


async def test_a_caller_that_leaves_does_not_cancel_the_login(standin, client):
    gate = standin.faults.hold("Token")
    leaving, staying = (asyncio.create_task(client.justifications()) for _ in range(2))
    await gate.reached()
    leaving.cancel()
    gate.release()

    assert await staying
    assert standin.calls.count("Token") == 1


async def test_replicas_share_a_token_and_its_renewal(standin, connect, clock):
    store = Store()
    one, other = connect(tokens=store), connect(tokens=store)
    for logins in (1, 2):
        await one.justifications()
        await store.saved.wait()
        await other.justifications()
        assert standin.calls.count("Token") == logins
        assert store.token.value not in repr(store.token)
        store.saved.clear()
        standin.expire_tokens()
        clock.advance(minutes=1)


async def test_a_replicas_token_that_died_too_leads_to_a_login(standin, connect, person):
    store = Store()
    client = connect(tokens=store)
    await client.bank()
    await store.saved.wait()
    store.token = store.token.model_copy(update={"value": "dead"})
    standin.expire_tokens()

    await client.punch(person)

    assert [call.status for call in standin.calls.to("Incluir")] == [401, 401, 200]


@pytest.mark.parametrize("store", [BrokenStore, HungStore])
async def test_a_failing_store_fails_no_call(standin, connect, person, store):
    await connect(tokens=store()).punch(person)

    assert len(standin.punches()) == 1


async def test_a_barred_route_costs_one_login_and_spares_the_others(standin, client, person):
    standin.lgpd_authorised = False
    for _ in range(3):
        with pytest.raises(AccessError, match="LGPD"):
            await client.employees()
    assert standin.calls.count("Token") == 2

    standin.expire_tokens()
    await client.punch(person)
    standin.lgpd_authorised = True
    assert len(await client.employees()) == 1


@pytest.mark.parametrize("wanted", ["40417", " aurora ", "5EC011A0000040008000000000009DE1"])
async def test_a_bank_is_chosen_by_id_name_or_identifier(standin, connect, wanted):
    standin.add_bank("Boreal")

    assert (await connect(bank=wanted).bank()).id == standin.account.bank.id


@pytest.mark.parametrize("wanted", [None, "Aurora Acesso"])
async def test_a_bank_is_never_guessed(standin, connect, wanted):
    standin.add_bank("Boreal")

    with pytest.raises(BankError, match=r"Boreal.*40417 \(Aurora\)"):
        await connect(bank=wanted).justifications()


async def test_a_wrong_address_is_a_fault_of_the_set_up(standin, connect, person):
    with pytest.raises(SetupError, match="404"):
        await connect(api_url=standin.url).punch(person)
