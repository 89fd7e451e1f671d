"""`pontobot demo` as a visitor meets it: the real process, and its page in Chromium."""

import asyncio
import contextlib
import os
import re
import signal
import sys
from datetime import date, timedelta
from pathlib import Path

import aiohttp
import pytest
from playwright.async_api import expect

from sandbox.process import environment_with

ROOT = Path(__file__).parents[2]
PATIENCE_SECONDS = 180

pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs signals and process groups")


@pytest.fixture
async def demo(tmp_path):
    """It leads a process group, as in a terminal, and keeps its files under `tmp_path`."""
    process = await asyncio.create_subprocess_exec(
        *(sys.executable, "-m", "bot", "demo"),
        env=environment_with({"PYTHONPATH": str(ROOT), "TMPDIR": str(tmp_path)}),
        cwd=tmp_path,
        stdout=asyncio.subprocess.PIPE,
        stderr=asyncio.subprocess.STDOUT,
        start_new_session=True,
    )
    yield process
    with contextlib.suppress(ProcessLookupError):
        os.killpg(process.pid, signal.SIGKILL)
    await process.wait()


async def address_printed_by(demo):
    printed = ""
    async with asyncio.timeout(PATIENCE_SECONDS):
        async for line in demo.stdout:
            printed += line.decode()
            if found := re.search(r"http://127\.0\.0\.1:\d+", printed):
                return found[0]
    pytest.fail(f"The demo ended without an address:\n{printed}")


async def assert_ends_cleanly(demo, address, folder):
    last_words, _ = await asyncio.wait_for(demo.communicate(), PATIENCE_SECONDS)
    assert (demo.returncode, last_words.decode().strip()) == (0, "")
    with pytest.raises(ProcessLookupError):  # the bot was in the group
        os.killpg(demo.pid, 0)
    with pytest.raises(aiohttp.ClientConnectionError):
        async with aiohttp.request("GET", address):
            pass
    assert not list(folder.glob("pontobot-demo-*"))


async def press(scope, name):
    await scope.get_by_role("button", name=name).click()


async def become(page, name):
    await press(page, name)
    await expect(page.get_by_role("button", name=name, pressed=True)).to_be_visible()


def message(page, text):
    return page.get_by_role("log").get_by_role("article").filter(has_text=text)


async def punch_and_see_it_at_home(page):
    # The tour has just punched for the others, whose next punch would be held as a repeat.
    await become(page, "Bruno Siqueira")
    await press(page, "/ponto bater")
    await expect(message(page, "a caminho")).to_be_visible()
    await expect(message(page, "Seu dia")).to_contain_text("foi aceito")
    await expect(message(page, "a caminho")).to_have_count(0)  # the reply is now the verdict
    await page.get_by_role("tab", name="Início").click()
    home = page.get_by_role("tabpanel", name="Início")
    await expect(home).to_contain_text(re.compile(r"\d\d:\d\d entrada · ✅ aceito"))
    await expect(home.get_by_role("button", name="Registrar")).to_be_visible()
    await page.get_by_role("tab", name="Mensagens").click()


async def ask_for_a_leave_and_approve_it(page):
    first = date.today() + timedelta(days=100)
    await become(page, "Nélson Araújo")
    await page.get_by_role("textbox", name="Mensagem").fill("quero tirar férias")
    await page.keyboard.press("Enter")
    await press(message(page, "Abra o formulário"), "Pedir férias ou folga")
    form = page.get_by_role("dialog")
    await form.get_by_label("Primeiro dia").fill(str(first))
    await form.get_by_label("Último dia").fill(str(first - timedelta(days=1)))
    await form.get_by_label("Motivo").fill("Descanso")
    await press(form, "Enviar")
    await expect(form.get_by_role("alert")).to_contain_text("não pode vir antes")
    await form.get_by_label("Último dia").fill(str(first + timedelta(days=14)))
    await expect(form).to_contain_text("15 dias corridos")
    await press(form, "Enviar")
    await expect(form).to_contain_text("Pedido enviado")
    await press(form, "Fechar")

    await become(page, "Marcos Tavares")
    await press(message(page, "Descanso"), "Aprovar")
    await become(page, "Nélson Araújo")
    await expect(message(page, "foi aprovado por @Marcos Tavares")).to_be_visible()


async def punch_through_an_outage(page):
    await become(page, "Helena Duarte")
    outage = page.get_by_role("switch", name="Secullum fora do ar")
    async with page.expect_response("**/gesture*"):
        await outage.check()
    await press(page, "/ponto bater")
    await expect(message(page, "Não bata de novo")).to_be_visible()
    await expect(message(page, "foi aceito")).to_have_count(0)
    await outage.uncheck()
    await expect(message(page, "Seu dia")).to_be_visible(timeout=PATIENCE_SECONDS * 1000)


async def test_a_visitor_tries_the_demo_and_ends_it_with_ctrl_c(page, demo, tmp_path):
    address = await address_printed_by(demo)
    await page.goto(address)
    await punch_and_see_it_at_home(page)
    await ask_for_a_leave_and_approve_it(page)
    await punch_through_an_outage(page)

    os.killpg(demo.pid, signal.SIGINT)  # a terminal sends it to the whole group
    await assert_ends_cleanly(demo, address, tmp_path)


async def test_sigterm_ends_the_demo_and_its_bot(demo, tmp_path):
    address = await address_printed_by(demo)
    assert list(tmp_path.glob("pontobot-demo-*"))
    demo.terminate()
    await assert_ends_cleanly(demo, address, tmp_path)
