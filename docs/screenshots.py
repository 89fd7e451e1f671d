"""Takes the pictures in docs/images/ from the demo's page, in the Chromium on PATH.

    .venv/bin/python -m docs.screenshots

The clock is set to a working day's afternoon, so they show office hours whenever they are taken.
"""

import asyncio
import shutil
import tempfile
from datetime import UTC, datetime, time, timedelta
from pathlib import Path
from zoneinfo import ZoneInfo

import holidays
from playwright.async_api import Page, async_playwright, expect

from bot.service import running
from sandbox.demo.cast import Cast, assemble
from sandbox.page import DemoPage
from sandbox.riskmanager import RiskManagerStandIn
from sandbox.stage import Stage

ROOT = Path(__file__).parents[1]
IMAGES = ROOT / "docs" / "images"
BROWSERS = ("chromium", "chromium-browser", "google-chrome", "google-chrome-stable")
THURSDAY = 3  # late enough for the week to have something to show


def time_to_an_afternoon() -> timedelta:
    now = datetime.now(ZoneInfo("America/Sao_Paulo"))
    day, days_off = now.date() + timedelta(days=1), holidays.country_holidays("BR")
    while day.weekday() != THURSDAY or day in days_off:
        day += timedelta(days=1)
    return datetime.combine(day, time(13, 2), now.tzinfo) - now


async def send(page: Page, command: str) -> None:
    await page.get_by_label("Mensagem", exact=True).fill(command)
    await page.keyboard.press("Enter")


async def shoot(page: Page, name: str, width: int, height: int) -> None:
    await page.set_viewport_size({"width": width, "height": height})
    await page.get_by_role("log", include_hidden=True).evaluate("it => it.scrollTo(0, 1e6)")
    await page.get_by_role("button", pressed=True).scroll_into_view_if_needed()
    await page.mouse.move(0, 0)
    await page.screenshot(path=IMAGES / f"{name}.png")
    print(IMAGES / f"{name}.png")


async def conversation(page: Page) -> None:
    log = page.get_by_role("log")
    await send(page, "voltei")
    await expect(log).to_contain_text("aceito")
    await send(page, "minhas horas da semana")
    await expect(log.get_by_role("figure")).to_be_visible()
    await shoot(page, "hours", 900, 820)


async def home(page: Page) -> None:
    await send(page, "/ponto saldo")  # Home shows the last balance that was asked for
    await expect(page.get_by_role("log")).to_contain_text("Saldo do banco de horas")
    await page.get_by_role("tab", name="Início").click()
    await expect(page.get_by_role("button", name="Registrar saída", exact=True)).to_be_visible()
    await shoot(page, "home", 900, 820)
    await page.get_by_role("tab", name="Mensagens").click()


async def approval(page: Page, cast: Cast) -> None:
    await send(page, f"/ponto corrigir {cast.company.forgotten_day:%d/%m}")
    form = page.get_by_role("dialog")
    await form.get_by_label("Horário").first.fill("17:05")
    await form.get_by_label("Esqueci de bater").check()
    await form.get_by_role("button", name="Enviar").click()
    await expect(form).to_contain_text("Pedido enviado")
    await form.get_by_role("button", name="Fechar").click()
    await page.get_by_role("button", name=cast.manager.name).click()
    await expect(page.get_by_role("button", name="Aprovar")).to_be_visible()
    await shoot(page, "approval", 375, 660)


async def take_pictures(url: str, cast: Cast) -> None:
    path = next(filter(None, map(shutil.which, BROWSERS)), None)
    expect.set_options(timeout=30_000)
    async with (
        async_playwright() as playwright,
        await playwright.chromium.launch(executable_path=path) as browser,
    ):
        page = await browser.new_page(locale="pt-BR")
        await page.goto(url)
        await conversation(page)
        await home(page)
        await approval(page, cast)


async def main() -> None:
    ahead = time_to_an_afternoon()

    def now() -> datetime:
        return datetime.now(UTC) + ahead

    with tempfile.TemporaryDirectory() as folder:
        async with Stage(Path(folder), now) as stage:
            stage.slack.clock = lambda: now().timestamp()
            cast = assemble(stage, RiskManagerStandIn())
            stage.secullum.work(cast.company.day_worker, stage.secullum.today(), "08:01", "12:00")
            settings = stage.settings(PONTO_POLL_SECONDS="1", PONTO_REMINDERS="false")
            async with (
                running(settings, now),
                DemoPage(stage.slack, cast.roles()) as demo,
            ):
                await take_pictures(demo.url, cast)


if __name__ == "__main__":
    asyncio.run(main())
