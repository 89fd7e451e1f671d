"""Real Chromium, through Playwright."""

import contextlib
import os
import shutil

import pytest
from playwright.async_api import async_playwright, expect

PHONE = {"width": 375, "height": 700}
NAMES = ("chromium", "chromium-browser", "google-chrome", "google-chrome-stable")
NO_BACKGROUND_NETWORKING = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]
PATIENCE_MILLISECONDS = 30_000


def find_chromium():
    """Chromium's path. Without one the test is skipped, except in CI, where it fails."""
    for name in NAMES:
        if path := shutil.which(name):
            return path
    reason = f"no Chromium on PATH (looked for {', '.join(NAMES)})"
    if os.environ.get("CI") == "true":
        pytest.fail(reason)
    pytest.skip(reason)


@contextlib.asynccontextmanager
async def chromium(*flags):
    """A headless browser, started with any further flags (a fake camera, say)."""
    path = find_chromium()
    expect.set_options(timeout=PATIENCE_MILLISECONDS)
    async with async_playwright() as playwright:
        arguments = [*NO_BACKGROUND_NETWORKING, *flags]
        async with await playwright.chromium.launch(executable_path=path, args=arguments) as opened:
            yield opened


@pytest.fixture
async def browser():
    async with chromium() as browser:
        yield browser


@pytest.fixture
async def page(browser):
    """A tab in Brazilian Portuguese. An uncaught JavaScript error fails the test."""
    errors = []
    page = await browser.new_page(locale="pt-BR")
    page.on("pageerror", lambda error: errors.append(error))
    yield page
    assert not errors
