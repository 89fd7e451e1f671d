"""An answer finds its way whatever its size, its timing or the workspace that a click names."""

import asyncio

import pytest

from handlers.kit.answers import Message, Modal, say
from handlers.kit.blocks import actions, button, section
from handlers.kit.exchange import ClickExchange
from handlers.kit.routes import Access

# Under the limit in UTF-8, and over it as JSON escapes.
BIG = [section("ação " * 500) for _ in range(3)]


def form(words):
    blocks = [section(words), actions(button("A", "redraw:a", "a"), button("B", "redraw:b", "b"))]
    return Modal("Form", blocks, close="Close", form="form", submit="Send")


@pytest.fixture
async def ana(world):
    ana = world.hire("Ana Ribeiro")
    await world.start()

    @world.bot.core.routes.action("open", Access.ANYONE, opens_form=True)
    async def open_form(call):
        return form("fresh")

    return ana


@pytest.fixture
def gates(world, ana):
    """The redraw for each button waits until its gate is set."""
    gates = {"a": asyncio.Event(), "b": asyncio.Event()}

    @world.bot.core.routes.action("redraw", Access.ANYONE, is_query=True)
    async def redraw(call):
        await gates[call.value].wait()
        return form(f"drawn for {call.value}")

    @world.bot.core.routes.form("form", Access.ANYONE)
    async def submit(call):
        return say("sent")

    return gates


async def opened(ana):
    await ana.forge_click("open")
    return await ana.modal("fresh")


async def test_an_answer_too_large_for_the_ack_goes_by_the_response_url(world, ana):
    @world.bot.core.routes.command("big", Access.ANYONE, ["big"], slash="/test")
    async def big(call):
        return Message("big", BIG)

    assert (await world.say(ana, "/test big")).text.count("ação") == 1500


async def test_a_view_too_large_for_the_ack_goes_by_an_update(world, ana):
    @world.bot.core.routes.form("form", Access.ANYONE)
    async def submit(call):
        return Message("big", BIG)

    await (await opened(ana)).submit()
    assert (await ana.modal("ação")).text.count("ação") == 1500


@pytest.mark.parametrize("order", ["ab", "ba"])
async def test_the_redraw_for_the_last_click_stays(world, ana, gates, order):
    world.expects_refusals = True
    view = await opened(ana)
    await asyncio.gather(ana.click(view, "A"), ana.click(view, "B"))
    gates[order[0]].set()
    await view.showing(f"drawn for {order[0]}")
    gates[order[1]].set()
    await world.settle()
    assert "drawn for b" in view.text
    assert ana.dms == []


async def test_an_update_that_is_slow_on_its_way_does_not_win(world, ana, gates):
    world.expects_refusals = True
    view = await opened(ana)
    held = world.slack.faults.hold("views.update")
    for gate in gates.values():
        gate.set()
    await ana.click(view, "A")
    await held.reached()
    await ana.click(view, "B")
    await view.showing("drawn for b")
    held.release()
    await world.settle()
    assert "drawn for b" in view.text


@pytest.mark.parametrize("ending", ["submit", "close"])
async def test_a_slow_redraw_leaves_a_finished_form_alone(world, ana, gates, ending):
    world.expects_refusals = True
    view = await opened(ana)
    await ana.click(view, "A")
    await getattr(view, ending)()
    gates["a"].set()
    await world.settle()
    assert "drawn" not in view.text
    assert ana.dms == []


async def test_loading_is_not_drawn_over_a_form_that_came_at_the_last_moment(
    world, ana, monkeypatch
):
    stall = ClickExchange.stall

    async def stall_late(exchange):
        await exchange.ack
        await stall(exchange)

    monkeypatch.setattr(ClickExchange, "ack_within", 0)
    monkeypatch.setattr(ClickExchange, "stall", stall_late)
    view = await opened(ana)
    await world.settle()
    assert "fresh" in view.text


async def test_an_answer_that_cannot_be_built_becomes_an_apology(world, ana):
    world.expects_errors = True

    @world.bot.core.routes.command("odd", Access.ANYONE, ["odd"], slash="/test")
    async def odd(call):
        return Message("odd", [{"type": "section", "text": object()}])

    assert "referência" in (await world.say(ana, "/test odd")).text


async def test_on_grid_our_members_are_served_whichever_workspace_slack_names(world):
    world.slack.enterprise_id = "E0GRID"
    ana = world.hire("Ana Ribeiro")
    ana.other_team_id = "T0SISTER"
    await world.start()
    bruno = world.hire("Bruno Siqueira")
    bruno.other_team_id = "T0SISTER"  # not in the bot's copy yet
    otto = world.slack.add_user("Otto Braga", email=ana.email, team_id="T0SISTER")

    await ana.shortcut("punch")
    for person in (bruno, otto):
        await person.forge_click("request.withdraw", "1")
    await world.settle()
    assert len(world.punches(ana)) == 1
    assert "permissão" in bruno.ephemerals[-1].text
    assert "apenas as pessoas deste workspace" in otto.ephemerals[-1].text
