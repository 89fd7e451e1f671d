"""The stand-in's Web API and response URLs, called with Slack's own SDK."""

import asyncio

import aiohttp
import pytest
from slack_sdk.errors import SlackApiError
from slack_sdk.webhook.async_client import AsyncWebhookClient

from sandbox.slack import NoAckError, SlackStandIn
from tests.support.tiny_slack_app import TinyApp, modal, running_app, section, table, web_client

HOME = {"type": "home", "blocks": [section("Oi")]}
MODAL = modal(section("Oi"))


class Clock:
    now = 1_800_000_000.0

    def __call__(self):
        return self.now


@pytest.fixture
async def slack():
    async with SlackStandIn(clock=Clock()) as slack:
        yield slack


@pytest.fixture
def client(slack):
    return web_client(slack)


@pytest.fixture
def ana(slack):
    return slack.add_user("Ana Lima", email="ana@example.com")


@pytest.fixture
async def reply(slack, ana):
    async with running_app(slack, "http"):
        return await ana.command("/ponto oi")


async def error_of(call):
    with pytest.raises(SlackApiError) as raised:
        await call
    return raised.value.response["error"]


async def test_tokens_and_scopes_are_checked(slack, client, ana):
    slack.scopes -= {"chat:write", "users:read.email"}

    assert await error_of(client.auth_test(token="xoxb-wrong")) == "invalid_auth"
    misplaced = client.apps_connections_open(app_token=slack.bot_token)
    assert await error_of(misplaced) == "not_allowed_token_type"
    assert await error_of(client.chat_postMessage(channel=ana.id, text="a")) == "missing_scope"
    assert "email" not in (await client.users_info(user=ana.id))["user"]["profile"]
    scopes = (await client.auth_test()).headers["x-oauth-scopes"]
    assert scopes == "commands,files:write,im:history,im:write,users:read"
    assert (len(slack.refusals), slack.methods_called["auth.test"]) == (3, 2)


async def test_users_come_in_pages_with_a_locale_only_on_request(slack, client):
    members = [slack.add_user(f"Pessoa {n}", locale="en-US") for n in range(5)]
    outsider = slack.add_user("Zeca", team_id="TOTHER")

    pages = [page["members"] async for page in await client.users_list(limit=2)]
    assert [len(page) for page in pages] == [2, 2, 1]
    assert [user["id"] for page in pages for user in page] == [user.id for user in members]
    assert "locale" not in pages[0][0]
    assert (await client.users_list(include_locale=True))["members"][0]["locale"] == "en-US"
    assert (await client.users_info(user=outsider.id))["user"]["is_stranger"]
    assert await error_of(client.users_list(cursor="?")) == "invalid_cursor"


async def test_dms_are_returned_once_and_updated_in_place(client, ana):
    channel = (await client.conversations_open(users=ana.id))["channel"]["id"]
    posted = await client.chat_postMessage(channel=ana.id, text="aceito 1")
    await client.chat_postMessage(channel=channel, text="aceito 2")
    first, second = await ana.dm("aceito"), await ana.dm("aceito")

    await client.chat_update(channel=channel, ts=posted["ts"], text="mudou")
    assert (first.text, second.text) == ("mudou", "aceito 2")
    assert await error_of(client.chat_update(channel=channel, ts="1", text="a")) == (
        "message_not_found"
    )


async def test_messages_that_slack_refuses(slack, client, ana):
    def post(**arguments):
        return error_of(client.chat_postMessage(**{"channel": ana.id, "text": "a", **arguments}))

    assert await post(channel="DNOBODY") == "channel_not_found"
    assert await post(channel=slack.add_user("Ex", deleted=True).id) == "user_disabled"
    assert await post(blocks=[section("")]) == "invalid_blocks"
    slack.refuse_tables_and_charts()
    assert await post(blocks=[table(["a"])]) == "invalid_blocks"
    assert (ana.dms, len(slack.surfaces)) == ([], 2)


async def test_a_trigger_is_good_once_and_for_three_seconds(slack, client, ana):
    def open_with(trigger_id):
        return client.views_open(trigger_id=trigger_id, view=MODAL)

    first, second = slack.new_trigger(ana), slack.new_trigger(ana)
    slack.clock.now += 3
    await open_with(first)
    assert await error_of(open_with(first)) == "exchanged_trigger_id"
    slack.clock.now += 0.1
    assert await error_of(open_with(second)) == "expired_trigger_id"
    assert await error_of(open_with("1.2")) == "invalid_trigger_id"


async def test_a_stack_holds_three_views_and_closed_ones_are_gone(slack, client, ana):
    def push():
        return client.views_push(trigger_id=slack.new_trigger(ana), view=MODAL)

    await client.views_open(trigger_id=slack.new_trigger(ana), view=MODAL)
    await push()
    top = (await push())["view"]
    assert await error_of(push()) == "push_limit_reached"

    await (await ana.modal()).close()
    assert await error_of(client.views_update(view_id=top["id"], view=MODAL)) == "not_found"


async def test_a_stale_hash_or_a_wrong_kind_of_view_is_refused(client, ana):
    def publish(view=HOME, **more):
        return client.views_publish(user_id=ana.id, view=view, **more)

    stale = (await publish())["view"]["hash"]
    await publish(hash=stale)
    assert await error_of(publish(hash=stale)) == "hash_conflict"
    assert await error_of(publish(MODAL)) == "invalid_arguments"


async def test_a_file_is_uploaded_to_a_conversation_but_not_to_a_user(client, ana):
    upload = {"content": b"a;b", "filename": "horas.csv", "initial_comment": "Suas horas"}
    await client.files_upload_v2(channel=ana.channel, **upload)

    [file] = (await ana.dm("Suas horas")).files
    assert (file.name, file.content) == ("horas.csv", b"a;b")
    assert await error_of(client.files_upload_v2(channel=ana.id, **upload)) == "invalid_arguments"


async def test_a_response_url_takes_five_posts(ana, reply):
    hook = AsyncWebhookClient(reply.payload["response_url"])
    await hook.send(text="dois")
    await hook.send(text="três", replace_original=True)
    assert [message.text for message in ana.ephemerals] == ["Você disse: oi", "três"]
    await hook.send(delete_original=True)
    assert len(ana.ephemerals) == 1

    assert (await hook.send(blocks=[section("")])).body == "invalid_blocks"
    assert (await hook.send(text="cinco")).status_code == 200
    assert (await hook.send(text="seis")).body == "used_url"


async def test_a_response_url_lasts_thirty_minutes(slack, reply):
    hook = AsyncWebhookClient(reply.payload["response_url"])
    slack.clock.now += 30 * 60
    assert (await hook.send(text="a")).status_code == 200
    slack.clock.now += 1
    assert (await hook.send(text="a")).body == "expired_url"


async def test_a_rate_limit_says_when_to_return(slack, client, ana):
    slack.rate_limit("chat.postMessage", retry_after=7)

    with pytest.raises(SlackApiError) as raised:
        await client.chat_postMessage(channel=ana.id, text="a")
    response = raised.value.response
    assert (response.status_code, response.headers["Retry-After"], ana.dms) == (429, "7", [])


async def test_published_limits_hold_for_a_channel_and_for_a_method(slack, client, ana):
    async def retry_after(call):
        with pytest.raises(SlackApiError) as raised:
            await call
        return raised.value.response.headers["Retry-After"]

    slack.enforce_rate_limits()
    await client.chat_postMessage(channel=ana.id, text="a")
    assert await retry_after(client.chat_postMessage(channel=ana.id, text="b")) == "1"
    for _ in range(20):
        await client.users_list()
    slack.clock.now += 15
    assert await retry_after(client.users_list()) == "45"
    slack.clock.now += 45
    await client.users_list()
    await client.chat_postMessage(channel=ana.id, text="c")
    assert [it.text for it in ana.dms] == ["a", "c"]


@pytest.mark.parametrize("after_commit", [False, True])
async def test_a_cut_may_come_after_the_post(slack, client, ana, after_commit):
    slack.faults.cut("chat.postMessage", after_commit=after_commit)

    with pytest.raises(aiohttp.ClientError):
        await client.chat_postMessage(channel=ana.id, text="a")
    assert len(ana.dms) == after_commit


async def test_an_outage_refuses_calls_and_drops_connections(slack, client):
    async with running_app(slack):
        await slack.stop_listening()
        assert slack.connections == 0
        with pytest.raises(aiohttp.ClientConnectorError):
            await client.auth_test()

    await slack.listen_again()
    assert (await client.auth_test())["ok"]


async def test_a_connection_that_closes_leaves_its_request_unacked(slack, client, ana):
    url = (await client.apps_connections_open(app_token=slack.app_token))["url"]
    async with aiohttp.ClientSession() as session, session.ws_connect(url) as socket:
        assert (await socket.receive_json())["type"] == "hello"
        command = asyncio.create_task(ana.command("/ponto bater"))
        assert (await socket.receive_json())["type"] == "slash_commands"

    with pytest.raises(NoAckError, match="connection closed"):
        await command


async def test_an_app_with_another_secret_refuses_the_signature(slack, ana):
    slack.signing_secret = "another"
    async with TinyApp(slack) as app:
        slack.request_urls.append(f"{app.url}/slack/events")
        with pytest.raises(NoAckError, match="HTTP 401"):
            await ana.command("/ponto oi")
