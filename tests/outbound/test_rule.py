"""The three clients take one way out, and trust the same authorities. All of it is on loopback."""

import asyncio
import contextlib
import os
import ssl
from urllib.parse import urlsplit

import pytest
import trustme
from aiohttp import web
from aiohttp.test_utils import TestServer

import outbound
from bot.clock import utc_now
from handlers.kit.sender import Sender, SlackError
from riskmanager import RiskManager, RiskManagerError
from sandbox.process import free_port
from secullum import Secullum, SecullumError

PROXY = "http://127.0.0.1:3128"


@pytest.fixture(autouse=True)
def no_settings(monkeypatch):
    for name in [name for name in os.environ if name.upper() in outbound.VARIABLES]:
        monkeypatch.delenv(name)


async def call_secullum(url):
    async with Secullum("bot@example.com", "password", auth_url=url, api_url=url) as client:
        await client.banks()


async def call_slack(url):
    async with contextlib.AsyncExitStack() as cleanup:
        sender = Sender("xoxb-1", f"{url}/", utc_now)
        cleanup.push_async_callback(sender.close)
        await sender.call("auth.test")


async def call_riskmanager(url):
    async with RiskManager(url, client_id="id", client_secret="secret") as client:
        await client.as_application().me()


@pytest.fixture(params=[call_secullum, call_slack, call_riskmanager])
def failure(request, monkeypatch):
    """Calls one service. No server here answers as it would, so the call ends in an error."""
    monkeypatch.setattr("secullum.session.RETRY_PAUSES", ())

    async def failure(url):
        with pytest.raises((SecullumError, SlackError, RiskManagerError)) as caught:
            await request.param(url)
        return str(caught.value)

    return failure


@pytest.fixture
async def service(tmp_path):
    """An HTTPS server whose certificate is from a company's own authority."""
    authority, tls = trustme.CA(), ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    authority.issue_cert("127.0.0.1").configure_cert(tls)

    async def answer(_request):
        server.calls += 1
        return web.Response(status=503)

    app = web.Application()
    app.router.add_route("*", "/{path:.*}", answer)
    server = TestServer(app)
    await server.start_server(ssl=tls)
    server.calls, server.url = 0, f"https://127.0.0.1:{server.port}"
    server.authority = str(tmp_path / "authority.pem")
    authority.cert_pem.write_to_path(server.authority)
    yield server
    await server.close()


@pytest.fixture
async def proxy():
    """Leads only to this machine, and keeps the head of each connection's first request."""

    async def pipe(reader, writer):
        with contextlib.suppress(ConnectionError), contextlib.closing(writer):
            while data := await reader.read(65536):
                writer.write(data)

    async def serve(reader, writer):
        head = await reader.readuntil(b"\r\n\r\n")
        server.heads.append(head.decode())
        if server.refusal:
            writer.write(f"HTTP/1.1 {server.refusal}\r\nContent-Length: 0\r\n\r\n".encode())
            writer.close()
            return
        method, target, _ = head.decode().split(" ", 2)
        port = urlsplit(target if "://" in target else f"//{target}").port
        from_service, to_service = await asyncio.open_connection("127.0.0.1", port)
        if method == "CONNECT":
            writer.write(b"HTTP/1.1 200 OK\r\n\r\n")
        else:
            to_service.write(head)
        await asyncio.gather(pipe(reader, to_service), pipe(from_service, writer))

    server = await asyncio.start_server(serve, "127.0.0.1", 0)
    server.refusal = None
    server.heads, server.address = [], f"127.0.0.1:{server.sockets[0].getsockname()[1]}"
    yield server
    server.close()


@pytest.mark.parametrize(
    ("settings", "url", "expected"),
    [
        ({"HTTPS_PROXY": PROXY}, "wss://a.example.com/link", PROXY),
        ({"https_proxy": "127.0.0.1:3128"}, "https://a.example.com", PROXY),
        ({"HTTP_PROXY": PROXY}, "https://a.example.com", None),
        ({"ALL_PROXY": PROXY}, "https://a.example.com", PROXY),
        ({"ALL_PROXY": "socks5://127.0.0.1:1", "HTTPS_PROXY": PROXY}, "https://a.example", PROXY),
        ({"ALL_PROXY": "socks5://127.0.0.1:1", "NO_PROXY": "*"}, "https://a.example.com", None),
        ({"ALL_PROXY": PROXY, "NO_PROXY": "x, .example.com"}, "https://a.example.com", None),
        ({"ALL_PROXY": PROXY, "NO_PROXY": "example.com"}, "https://anexample.com", PROXY),
        ({"ALL_PROXY": PROXY, "NO_PROXY": "a.example:8443"}, "https://a.example:8443", None),
        ({"ALL_PROXY": PROXY, "NO_PROXY": "127.0.0.0/8"}, "https://127.0.0.9", None),
    ],
)
def test_which_proxy_an_address_takes(monkeypatch, settings, url, expected):
    for name, value in settings.items():
        monkeypatch.setenv(name, value)
    assert outbound.proxy_for(url) == expected


async def test_a_companys_own_authority_is_named_until_it_is_trusted(failure, service, monkeypatch):
    assert "certificate is not trusted" in await failure(service.url)
    assert service.calls == 0
    monkeypatch.setenv("SSL_CERT_FILE", service.authority)
    assert "certificate" not in await failure(service.url)
    assert service.calls > 0


async def test_the_proxy_is_used_until_no_proxy_names_the_host(
    failure, service, proxy, monkeypatch
):
    monkeypatch.setenv("SSL_CERT_FILE", service.authority)
    monkeypatch.setenv("HTTPS_PROXY", f"ana:s3cret@{proxy.address}")
    await failure(service.url)
    assert service.calls > 0
    assert "Basic YW5hOnMzY3JldA==" in proxy.heads[0]

    proxy.heads.clear()
    service.calls = 0
    monkeypatch.setenv("NO_PROXY", "127.0.0.1")
    await failure(service.url)
    assert (proxy.heads, service.calls > 0) == ([], True)


async def test_a_proxy_that_is_down_is_named_without_its_password(failure, service, monkeypatch):
    monkeypatch.setenv("HTTPS_PROXY", f"http://ana:s3cret@127.0.0.1:{free_port()}")
    said = await failure(service.url)
    assert "the connection was refused, through the proxy 127.0.0.1" in said
    assert "s3cret" not in said


async def test_a_proxy_that_refuses_is_named(failure, service, proxy, monkeypatch):
    monkeypatch.setenv("HTTPS_PROXY", f"http://ana:s3cret@{proxy.address}")
    for proxy.refusal, cause in [("407 Who?", "user or password"), ("403 No", "would not connect")]:
        said = await failure(service.url)
        assert (cause in said, "s3cret" in said) == (True, False), said


def test_a_password_that_ends_the_proxys_address_early_is_refused(monkeypatch):
    monkeypatch.setenv("HTTPS_PROXY", "http://ana:123#x@127.0.0.1:3128")
    with pytest.raises(outbound.NetworkSettingError, match="%23"):
        outbound.proxy_for("https://a.example.com")


async def test_a_proxy_in_the_env_file_carries_slack_its_socket_and_secullum(live, proxy):
    (live.folder / ".env").write_text(f"HTTP_PROXY={proxy.address}\n")
    ana = live.hire("Ana Ribeiro")
    await live.start()
    await ana.command("/ponto bater")
    await ana.dm("aceito")

    heads = "".join(proxy.heads).lower()
    assert "upgrade: websocket" in heads or "connect " in heads
    assert live.slack.api_url in heads
    assert live.secullum.api_url.lower() in heads


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("ALL_PROXY", "socks5://ana:s3cret@127.0.0.1:1"),
        ("HTTP_PROXY", "http://ana:s3cret@127.0.0.1:port"),
        ("SSL_CERT_FILE", "no-such-file.pem"),
        ("SSL_CERT_FILE", __file__),
    ],
    ids=["socks", "port", "missing", "not a certificate"],
)
async def test_a_setting_that_cannot_work_is_one_line(world, name, value):
    code, output, errors = await world.cli("run", settings=world.settings(**{name: value}))
    [line] = (output + errors).splitlines()
    assert (code, line.startswith(name), "s3cret" in line) == (1, True, False)
