"""People using a real Bolt app through the stand-in, by both transports."""

import asyncio
from datetime import date, time

import pytest

from sandbox.slack import NoAckError, SlackStandIn, payloads
from tests.support.block_validators import validate
from tests.support.tiny_slack_app import report, running_app, web_client


@pytest.fixture
async def slack():
    async with SlackStandIn() as slack:
        slack.ack_seconds = slack.trigger_seconds = 60
        yield slack


@pytest.fixture(params=["socket", "http"])
def transport(request):
    return request.param


@pytest.fixture
async def app(slack, transport):
    async with running_app(slack, transport) as app:
        yield app


@pytest.fixture
def ana(slack, app):
    return slack.add_user("Ana Lima")


@pytest.fixture
async def form(ana):
    await ana.command("/ponto form")
    return await ana.modal("Pedido")


async def test_an_answer_in_the_ack_is_private_and_timed(ana, app):
    reply = await ana.command("/ponto <!channel> & tal")

    assert app.heard[0]["text"] == "&lt;!channel&gt; &amp; tal"
    assert (await reply.message()).text == "Você disse: <!channel> & tal"
    assert (ana.ephemerals, ana.dms) == (reply.messages, [])
    assert reply.ack_seconds == reply.acked_at - reply.sent_at > 0


@pytest.mark.parametrize("closes", [False, True])
async def test_socket_mode_takes_no_large_ack(slack, closes):
    slack.largest_ack, slack.closes_on_large_ack = 200, closes
    ana = slack.add_user("Ana Lima")
    async with running_app(slack, "socket"):
        await (await ana.command("/ponto " + "a" * 30)).message()
        typing = asyncio.create_task(ana.command("/ponto " + "ã" * 30))
        await slack.until(lambda: slack.refusals)
        if closes:
            with pytest.raises(NoAckError, match="closed"):
                await typing
        typing.cancel()
    assert ([it.error for it in slack.refusals], len(ana.messages)) == (["ack_too_large"], 1)


async def test_on_grid_payloads_name_the_organisation_and_another_workspace(slack, ana, app):
    slack.enterprise_id, ana.other_team_id = "E0GRID", "T0SISTER"
    command = await ana.command("/ponto oi")
    click = payloads.interaction(ana, "block_actions")
    member = (await web_client(slack).users_info(user=ana.id))["user"]

    assert command.payload["enterprise_id"] == click["enterprise"]["id"] == "E0GRID"
    assert (click["team"]["id"], click["user"]["team_id"]) == (slack.team_id, "T0SISTER")
    assert member["enterprise_user"]["teams"] == [slack.team_id, "T0SISTER"]


async def test_a_later_answer_reads_as_plain_lines_and_a_click_replaces_it(slack, ana, app):
    message = await (await ana.command("/ponto report")).message("Sua semana")

    assert "✅ Saldo: 02:15 (estimativa) ajuda\nDia | Horas\nseg | 08:00" in message.text
    assert " | Trabalhadas | Previstas\nseg | 8.0 | 8.0\nter | 7.5 | 8.0" in message.text
    assert f"seg  {'▇' * 24} 8.0  8.0\nter  {'▇' * 22} 7.5    8.0" in message.terminal_text()
    assert "Dia  Horas\nseg  08:00" in message.terminal_text()
    assert message.buttons == ["Aprovar", "Abrir"]
    assert message.links == ["https://example.com/a", "https://example.com/b"]

    assert await (await ana.click(message, "Aprovar")).message() is message
    assert message.text == "Pedido 7 aprovado por @Ana Lima"
    assert "message" not in app.heard[-1]
    for surface in slack.surfaces:
        validate(surface)


async def test_anyone_can_click_or_forge_a_click(slack, ana, app):
    outsider = slack.add_user("Zeca", team_id="TOTHER")
    await web_client(slack).chat_postMessage(channel=ana.id, text="Semana", blocks=report())
    message = await ana.dm("Sua semana")

    await outsider.click(message, "Aprovar")
    await message.showing("aprovado por @Zeca")
    assert app.heard[-1]["user"]["team_id"] == "TOTHER"
    await (await outsider.forge_click("approve", "99")).message("Pedido 99")


async def test_a_form_reports_values_as_slack_does(slack, ana, app, form):
    entered = {"Tipo": "Folga", "time": time(8, 5), "Turno": "Noite", "Gestor": ana}
    result = await form.submit({**entered, "Semana": ["Seg", "Ter"]})

    state = {k: v[k] for k, v in app.heard[-1]["view"]["state"]["values"].items()}
    assert result.closed and not ana.modals
    assert state["kind"]["selected_option"]["value"] == "folga"
    assert state["day"] == {"type": "datepicker", "selected_date": "2027-01-04"}
    assert state["time"]["selected_time"] == "08:05"
    assert state["reason"]["value"] is None
    assert [option["value"] for option in state["notices"]["selected_options"]] == ["entrada"]
    assert state["shift"]["selected_option"]["value"] == "noite"
    assert state["manager"]["selected_user"] == ana.id
    assert [option["value"] for option in state["days"]["selected_options"]] == ["seg", "ter"]
    validate(slack.surfaces[0])


async def test_errors_come_from_the_client_first_and_keep_what_was_typed(slack, form):
    held = await form.submit({"Motivo": "x" * 21})
    assert (held.sent, list(held.errors)) == (False, ["Tipo", "Motivo"])

    refused = await form.submit({"Tipo": "Férias", "Motivo": "errado"})
    assert (refused.errors, refused.closed) == ({"Motivo": "Explique melhor."}, False)
    assert form.values["Motivo"] == "errado"

    await form.submit({"Motivo": "fora"})
    assert [(r.method, r.error) for r in slack.refusals] == [("ack", "invalid_arguments")]


@pytest.mark.parametrize(("action", "depth"), [("update", 1), ("push", 2)])
async def test_a_submission_can_lead_to_another_view(ana, form, action, depth):
    result = await form.submit({"Tipo": "Férias", "Motivo": action})

    assert result.view is await ana.modal("Enviado")
    await result.view.close()
    assert len(ana.modals) == depth - 1


async def test_an_update_from_inside_a_form_keeps_its_state(form):
    form.fill({"Dia": date(2027, 2, 1)})
    await form.choose("Tipo", "Folga")

    await form.showing("Escolheu folga")
    assert (form.values["Tipo"], form.values["Dia"]) == ("Folga", "2027-02-01")


async def test_a_forged_submission_skips_the_clients_checks(slack, app, form):
    with pytest.raises(LookupError, match="no single option"):
        await form.submit({"Tipo": "secreto"})

    zeca = slack.add_user("Zeca")
    await zeca.forge_submission(form, {"Tipo": "secreto"}, private_metadata="9")

    view = app.heard[-1]["view"]
    assert (app.heard[-1]["user"]["id"], view["private_metadata"]) == (zeca.id, "9")
    assert view["state"]["values"]["kind"]["kind"]["selected_option"]["value"] == "secreto"


async def test_home_and_shortcuts_open_forms(ana):
    await ana.open_home()
    await ana.click(await ana.home("Sua semana"), "Novo")
    await (await ana.modal()).close()

    await ana.shortcut("form")
    assert (await ana.modal()).title == "Pedido"


async def test_a_redelivery_goes_the_same_way_or_another(slack, ana, app, transport):
    reply = await ana.command("/ponto oi")
    async with running_app(slack, transport) as replica:
        await reply.redeliver()
        assert (len(app.heard), len(replica.heard)) == (2, 0)
        await reply.redeliver(elsewhere=True)
        assert replica.heard == app.heard[:1]


async def test_bad_and_late_acks_are_recorded_and_not_shown(slack, ana):
    await ana.command("/ponto bad")
    slack.ack_seconds = 0
    late = await ana.command("/ponto oi")

    assert [(r.method, r.error) for r in slack.refusals] == [("ack", "invalid_blocks")]
    assert (slack.late_acks, ana.messages) == ([late], [])


async def test_a_wait_that_fails_shows_what_was_seen(slack, ana):
    await ana.command("/ponto oi")
    slack.patience = 0.01

    with pytest.raises(AssertionError, match=r"(?s)'aceito'.*Você disse: oi"):
        await ana.dm("aceito")
    with pytest.raises(AssertionError, match="Você disse: oi"):
        await slack.until(lambda: ana.dms)


async def test_a_request_that_nobody_took_can_be_delivered_later(slack):
    with pytest.raises(NoAckError) as missed:
        await slack.add_user("Ana").command("/ponto oi")

    async with running_app(slack):
        await (await missed.value.reply.redeliver()).message("oi")


async def test_the_app_reconnects_when_asked_to(slack):
    async with running_app(slack):
        await slack.disconnect()
        await slack.connected()

        await (await slack.add_user("Ana").command("/ponto oi")).message("oi")
        assert slack.methods_called["apps.connections.open"] == 2
