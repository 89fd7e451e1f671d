"""Location and photo: the link, the page in real Chromium, and what reaches Secullum."""

import base64

import aiohttp
import pytest
from playwright.async_api import expect

from sandbox.process import free_port
from sandbox.secullum import Demands
from store.punches import punches
from tests.support.browser import PHONE, chromium

HERE = {"latitude": -23.5, "longitude": -46.6, "accuracy": 12}
FAKE_CAMERA = "--use-fake-device-for-media-stream"


@pytest.fixture
def ana(world):
    return world.hire("Ana <b>Ribeiro</b>")


async def start(world, requires="location", **demands):
    world.secullum.demands = Demands(**demands)
    port = str(free_port())
    await world.start(
        PONTO_PORT=port, PONTO_PUBLIC_URL=f"http://127.0.0.1:{port}/", PONTO_PUNCH_REQUIRES=requires
    )


async def link_for(world, user):
    reply = await world.say(user, "/ponto bater")
    assert "Ainda não registrei" in reply.text
    return reply.links[0]


async def post(link, **body):
    async with aiohttp.request("POST", link, json=body) as response:
        return response.status, (await response.json())["message"]


def photo(size, start=b"\xff\xd8\xff"):
    return base64.b64encode(start.ljust(size, b"\xfb")).decode()


async def test_with_permission_the_page_completes_the_punch_at_that_moment(world, ana):
    await start(world, location=True, photo=True, justification=True)
    link = await link_for(world, ana)
    async with chromium(FAKE_CAMERA) as browser:
        page = await browser.new_page(
            viewport=PHONE, geolocation=HERE, permissions=["geolocation", "camera"]
        )
        await page.goto(link)
        await expect(page.locator("form")).to_contain_text("Ana <b>Ribeiro</b>")
        assert await page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]
        await page.get_by_label("Justificativa").fill("Visita a cliente")
        world.clock.advance(minutes=2)
        completed = world.clock.local
        await page.get_by_role("button", name="Registrar ponto").click()
        await expect(page.get_by_role("status")).to_contain_text("08:02:07")
    await world.settle()

    [punch] = world.punches(ana)
    assert (punch.at, punch.justification) == (completed, "Visita a cliente")
    assert (punch.location.latitude, punch.location.longitude) == (-23.5, -46.6)
    assert base64.b64decode(punch.photo).startswith(b"\xff\xd8\xff")
    kept = await world.bot.core.context.db.read(lambda tx: punches.get(tx, 1))
    assert kept.evidence is None


@pytest.mark.parametrize(("demand", "words"), [("location", "localização"), ("photo", "câmera")])
async def test_without_permission_nothing_is_recorded_and_the_link_still_works(
    world, ana, demand, words
):
    await start(world, demand)
    link = await link_for(world, ana)
    async with chromium(FAKE_CAMERA, "--deny-permission-prompts") as browser:
        page = await browser.new_page(viewport=PHONE, geolocation=HERE, permissions=[])
        await page.goto(link)
        await page.get_by_role("button").click()
        # The page asks for the camera as it loads too, so its message may precede this try's end.
        await expect(page.get_by_role("button")).to_be_enabled(timeout=30_000)
        await expect(page.get_by_role("status")).to_contain_text(
            f"{words}, então nada foi registrado"
        )
        await world.settle()
        assert world.punches(ana) == []

        await page.context.grant_permissions(["geolocation", "camera"])
        await page.get_by_role("button").click()
        await expect(page.get_by_role("status")).to_contain_text("a caminho")


async def test_a_link_works_once_and_not_for_long(world, ana):
    await start(world)
    used, stale = await link_for(world, ana), await link_for(world, ana)
    assert (await post(used, position=HERE))[0] == 200
    status, message = await post(used, position=HERE)
    assert status == 410
    assert "já foi usado" in message
    await world.wait(minutes=5, step=60)
    assert (await post(stale, position=HERE))[0] == 410
    assert len(world.punches(ana)) == 1


async def test_what_is_missing_wrong_or_too_large_is_refused_and_spends_nothing(world, ana):
    await start(world, "location, photo")
    link = await link_for(world, ana)
    five_megabytes = 5 * 1024 * 1024
    for body, status in [
        ({"photo": photo(9)}, 400),
        ({"position": HERE}, 400),
        ({"position": HERE | {"latitude": 91}, "photo": photo(9)}, 400),
        ({"position": HERE, "photo": photo(9, b"<svg")}, 400),
        ({"position": HERE, "photo": photo(five_megabytes + 1)}, 413),
        ({"position": HERE, "photo": photo(five_megabytes)}, 200),
    ]:
        assert (await post(link, **body))[0] == status
    await world.settle()
    assert [it.photo for it in world.punches(ana)] == [photo(five_megabytes)]


@pytest.mark.parametrize("rejected_later", [False, True])
async def test_secullums_refusal_teaches_that_a_location_is_wanted(world, ana, rejected_later):
    await start(world, "", location=True, rejected_later=rejected_later)
    await ana.command("/ponto bater")
    await world.wait(minutes=1)
    again = await ana.click(await ana.dm("rejeitado"), "Registrar ponto")
    link = (await again.message("Ainda não registrei")).links[0]
    await post(link, position=HERE)
    await world.wait(minutes=1)
    await ana.dm("aceito")


@pytest.mark.parametrize("demand", ["photo", "location"])
async def test_with_no_public_address_people_hear_why_and_hr_hears_once(world, ana, demand):
    bruno = world.hire("Bruno Siqueira")
    world.secullum.demands = Demands(**{demand: True})
    await world.start()
    for person in (ana, bruno, ana):
        await person.command("/ponto bater")
        await world.wait(minutes=2)
        assert "o Slack não fornece isso" in person.seen()

    assert "Nada foi registrado" in ana.ephemerals[-1].text
    assert ["PONTO_PUBLIC_URL" in dm.text for dm in world.hr.dms] == [True]
    assert world.secullum.punches() == []
