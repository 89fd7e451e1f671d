"""The demo's page, in real Chromium, in front of a real Bolt app."""

import aiohttp
import pytest
from playwright.async_api import expect

from sandbox.page import DemoPage
from sandbox.slack import SlackStandIn
from tests.support.browser import PHONE, find_chromium
from tests.support.tiny_slack_app import (
    actions,
    button,
    plain,
    running_app,
    section,
    table,
    web_client,
)


@pytest.fixture
async def slack():
    async with SlackStandIn() as slack:
        slack.ack_seconds = slack.trigger_seconds = 60
        yield slack


@pytest.fixture
async def app(slack):
    async with running_app(slack) as app:
        yield app


@pytest.fixture
def ana(slack):
    return slack.add_user("Ana Lima")


@pytest.fixture
def rita(slack):
    return slack.add_user("Rita Reis")


@pytest.fixture
def flips():
    return []


@pytest.fixture
async def demo(slack, app, ana, rita, flips):
    async def flip(on):
        flips.append(on)

    async with DemoPage(
        slack,
        [(ana, "Funcionária"), (rita, "RH")],
        {"Secullum fora do ar": flip},
        shortcuts={"Pedir": "form"},
        suggestions=["/ponto report"],
    ) as demo:
        yield demo


@pytest.fixture
async def screen(demo, page):
    await page.goto(demo.url)
    await expect(page.get_by_role("button", name="Ana Lima")).to_be_visible()
    return page


async def press(scope, name):
    await scope.get_by_role("button", name=name).click()


async def test_a_conversation_with_tables_charts_buttons_and_files(slack, screen, ana):
    log = screen.get_by_role("log")
    await screen.get_by_label("Mensagem", exact=True).fill("/ponto oi")
    await screen.keyboard.press("Enter")
    await expect(log).to_contain_text("Visível só para vocêVocê disse: oi")

    await press(screen, "/ponto report")
    await expect(log.get_by_role("cell", name="07:30")).to_be_visible()
    await expect(log.get_by_title("Trabalhadas, ter: 7,5")).to_be_visible()
    await expect(log.locator(".bold")).to_have_text("Saldo:")
    link = log.get_by_role("link", name="Abrir")
    await expect(link).to_have_attribute("href", "https://example.com/b")
    await press(log, "Aprovar")
    await expect(log).to_contain_text("Pedido 7 aprovado por @Ana Lima")

    await web_client(slack).files_upload_v2(channel=ana.channel, content=b"a;b", filename="mês.csv")
    async with screen.expect_download() as started:
        await log.get_by_role("link", name="mês.csv").click()
    assert (await (await started.value).path()).read_bytes() == b"a;b"


async def test_a_form_keeps_what_was_typed_through_errors_and_updates(screen, app, rita):
    await press(screen, "Pedir")
    form = screen.get_by_role("dialog")
    await form.get_by_label("Motivo").fill("errado")
    await press(form, "Enviar")
    await expect(form.get_by_role("alert")).to_contain_text("obrigatório")

    await form.get_by_label("Hora").fill("08:05")
    await form.get_by_label("Gestor").select_option(label="Rita Reis")
    for choice in ("Saída", "Noite", "Ter"):
        await form.get_by_label(choice, exact=True).check()
    await form.get_by_label("Tipo").select_option(label="Folga")
    await expect(form).to_contain_text("Escolheu folga")
    await press(form, "Enviar")
    await expect(form.get_by_role("alert")).to_have_text("Explique melhor.")
    await expect(form.get_by_label("Motivo")).to_have_value("errado")

    await form.get_by_label("Motivo").fill("update")
    await press(form, "Enviar")
    await expect(form).to_contain_text("Enviado")
    state = {k: v[k] for k, v in app.heard[-1]["view"]["state"]["values"].items()}
    assert state["day"]["selected_date"] == "2027-01-04"
    assert state["time"]["selected_time"] == "08:05"
    assert state["manager"]["selected_user"] == rita.id
    assert state["shift"]["selected_option"]["value"] == "noite"
    assert [o["value"] for o in state["notices"]["selected_options"]] == ["entrada", "saída"]
    assert [o["value"] for o in state["days"]["selected_options"]] == ["ter"]
    await screen.keyboard.press("Escape")
    await expect(form).to_be_hidden()


async def test_people_switches_and_home_at_phone_width(slack, screen, rita, flips):
    await screen.set_viewport_size(PHONE)
    confirm = {name: plain(name) for name in ("title", "text", "confirm", "deny")}
    blocks = [actions(button("Aprovar", "approve", value="3", confirm=confirm))]
    await web_client(slack).chat_postMessage(channel=rita.id, text="Pedido", blocks=blocks)
    await expect(screen.get_by_title("Mensagens novas")).to_have_text("1")
    await expect(screen.get_by_role("log")).to_be_empty()

    await press(screen, "Rita Reis")
    for answer in ("deny", "confirm"):
        await press(screen, "Aprovar")
        await press(screen, answer)
    await expect(screen.get_by_role("log")).to_contain_text("aprovado por @Rita Reis")

    await screen.get_by_role("switch", name="Secullum fora do ar").click()
    await slack.until(lambda: flips == [True])
    await screen.get_by_role("tab", name="Início").click()
    await expect(screen.get_by_role("heading", name="Sua semana")).to_be_visible()
    assert await screen.evaluate("document.documentElement.scrollWidth") == PHONE["width"]
    await press(screen, "Novo pedido")
    await expect(screen.get_by_role("button", name="Enviar")).to_be_in_viewport()


async def test_outside_text_stays_text(slack, screen, ana):
    markup = "<img src=x><b>oi</b>"
    blocks = [section(f"{markup} <javascript:void(0)|aqui>"), table([markup])]
    await web_client(slack).chat_postMessage(channel=ana.id, text="a", blocks=blocks)

    log = screen.get_by_role("log")
    await expect(log).to_contain_text(f"{markup} aqui{markup}")
    await expect(log.locator("img, b, [href]")).to_have_count(0)


async def test_only_the_page_itself_may_drive_the_sandbox(demo, app):
    command = {"kind": "command", "text": "/ponto oi"}
    ours = {"Origin": demo.url}

    async def status(headers, gesture=command):
        async with aiohttp.request(
            "POST", f"{demo.url}/gesture", json=gesture, headers=headers
        ) as response:
            return response.status

    assert await status({}) == 403
    assert await status({"Origin": "http://other.example"}) == 403
    assert await status({"Origin": "http://other.example", "Host": "other.example"}) == 403
    assert await status(ours, ["nonsense"]) == 400
    assert await status(ours, {"kind": "submit", "surface": "gone"}) == 404
    assert app.heard == []
    assert await status(ours) == 200


@pytest.mark.parametrize(
    ("ci", "outcome"), [("", pytest.skip.Exception), ("true", pytest.fail.Exception)]
)
def test_a_missing_browser_skips_except_in_ci(monkeypatch, tmp_path, ci, outcome):
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setenv("CI", ci)

    with pytest.raises((pytest.skip.Exception, pytest.fail.Exception)) as raised:
        find_chromium()
    assert raised.type is outcome


async def test_a_form_that_is_cancelled_twice_is_closed_once(screen):
    await press(screen, "Pedir")
    form = screen.get_by_role("dialog")
    await expect(form).to_be_visible()
    gestures = []
    screen.on("request", lambda request: gestures.append(request.post_data_json["kind"]))
    await form.evaluate("it => [1, 2].forEach(() => it.dispatchEvent(new Event('cancel')))")
    await expect(form).to_be_hidden()
    assert gestures == ["close"]
