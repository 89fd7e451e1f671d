"""The real process, between the stand-ins, on the real clock."""

import gzip
import json
import time
from datetime import timedelta

import aiohttp
import pytest
from slack_sdk.signature import SignatureVerifier

from sandbox.secullum.numbers import masked_cpf

both_ways_in = pytest.mark.parametrize("http", [False, True], ids=["socket", "http"])


async def ask_for_leave(live, user, reason="Viagem"):
    first = live.secullum.today() + timedelta(days=40)
    await user.command("/ponto afastamento")
    form = await user.modal("Primeiro dia")
    dates = {"Primeiro dia": first, "Último dia": first + timedelta(days=14)}
    return await form.submit({"Tipo": "Férias", "Motivo": reason, **dates})


@both_ways_in
async def test_a_punch_and_a_leave_go_all_the_way_and_leave_no_secret_in_clear(live, http):
    ana = live.hire("Ana <!channel> Ribeiro")
    unknown = live.hire("Sebastião Moura", email=None)
    bot = await live.start(cold=True, http=http, PONTO_LOG_LEVEL="debug")

    assert "a caminho" in (await (await ana.command("/ponto bater")).message()).text
    await ana.dm("aceito")
    await ask_for_leave(live, ana, "Cirurgia no joelho <!channel>")
    request = await live.hr.dm("Ana <!channel> Ribeiro")
    block, approve = request.button("Aprovar")
    await live.hr.press(request, block, approve)
    await live.hr.press(request, block, approve)
    await ana.dm("aprovado")
    await unknown.command("/ponto vincular")
    await (await unknown.modal("CPF")).submit({"number": live.record(unknown).cpf})
    await live.hr.dm("Sebastião Moura")
    live.secullum.faults.status(500, "InclusaoPonto/Pendencias/Cpf", times=3)
    await live.hr.command("/ponto bater")
    await live.hr.dm("aceito")

    stored = b"".join(file.read_bytes() for file in live.folder.glob("pontobot.db*"))
    assert await bot.stop() == 0
    assert len(live.punches(ana)) == len(live.secullum.leaves(live.record(ana))) == 1
    assert live.slack.late_acks == []
    people = [live.record(user) for user in (ana, unknown, live.hr)]
    secrets = [
        *(number for it in people for number in (it.cpf, masked_cpf(it.cpf), it.pis)),
        *live.secullum.account.tokens,
        *(live.secullum.password, live.slack.bot_token, live.slack.app_token, "joelho"),
    ]
    assert "Sebastião".encode() in stored
    assert [it for it in secrets if it.encode() in stored or it in bot.log] == []
    assert all("message" in json.loads(line) for line in bot.log.splitlines())


@both_ways_in
async def test_slacks_three_seconds_hold_while_secullum_hangs(live, http):
    ana = live.hire("Ana Ribeiro")
    await live.start(http=http)
    live.secullum.faults.hold(times=None)

    for typed in ("bater", "hoje", "horas", "totais mês passado", "saldo", "pendencias"):
        await ana.command(f"/ponto {typed}")
    await ask_for_leave(live, ana)
    await ana.modal("Pedido enviado")
    await ana.open_home()

    assert live.slack.late_acks == []


async def test_a_first_punch_waits_for_no_import(live):
    ana = live.hire("Ana Ribeiro")
    await (await live.start()).stop()  # a first start migrates, which imports more than a restart
    bot = await live.start(cold=True, PYTHONPROFILEIMPORTTIME="1")
    at_start = bot.log

    await ana.command("/ponto bater")
    await ana.dm("aceito")

    assert "import time:" in at_start
    assert "import time:" not in bot.log.removeprefix(at_start)


async def test_nobody_can_punch_for_read_or_approve_for_somebody_else(live):
    ana = live.hire("Ana Ribeiro")
    email = live.record(ana).email
    colleague = live.hire("Bruno Siqueira")
    guest = live.slack.add_user("Guest", email=email, guest=True)
    outsider = live.slack.add_user("Outsider", email=email, team_id="T0THER")
    await live.start()
    await ana.command("/ponto bater")
    held = await (await ana.command("/ponto bater")).message("acabou de bater")
    await ask_for_leave(live, ana)
    own = await ana.modal("Pedido enviado")
    request = await live.hr.dm("Ana Ribeiro")
    await live.hr.click(request, "Recusar")
    refusal = await live.hr.modal("Recusar pedido")
    buttons = [
        surface.button(label)[1]
        for surface, label in [
            (held, "Registrar mesmo assim"),
            (held, "Descartar"),
            (own, "Cancelar pedido"),
            (request, "Aprovar"),
            (request, "Recusar"),
        ]
    ]

    for other in (colleague, guest, outsider):
        for button in buttons:
            await (await other.forge_click(button["action_id"], button["value"])).message()
        await other.forge_submission(refusal, {"Motivo": "Não"})
        await other.modal("não tem permissão" if other is not outsider else "deste workspace")
        other.close_modals()
        for typed in ("hoje", "horas", "pendencias", f"horas <@{ana.id}>"):
            await (await other.command(f"/ponto {typed}", escape=False)).message()
        assert "Ana" not in other.seen()
        assert "férias, " not in other.seen()
    for other in (guest, outsider):
        await (await other.command("/ponto bater")).message("Nada foi registrado")

    await ana.dm("aceito")
    assert len(live.secullum.punches()) == 1
    assert request.buttons == ["Aprovar", "Recusar"]
    pending = await (await ana.command("/ponto pendencias")).message("aguardando @")
    assert "aguardando sua confirmação" in pending.text


async def test_the_http_endpoint_refuses_bad_signatures_and_large_bodies(live):
    ana = live.hire("Ana Ribeiro")
    bot = await live.start(http=True)
    command = f"command=/ponto&text=bater&user_id={ana.id}&team_id={live.slack.team_id}"
    signed = {"X-Slack-Request-Timestamp": "1", "X-Slack-Signature": "v0=00"}

    async def status(body, headers):
        async with aiohttp.request(
            "POST", f"{bot.url}/slack/events", data=body, headers=headers
        ) as it:
            return it.status

    assert await status(command, {}) == 401
    assert await status(command, signed) == 401
    assert await status("{broken", signed | {"X-Slack-Request-Timestamp": "soon"}) == 401
    assert await status(b"x" * (1024 * 1024 + 1), signed) == 413
    # Unpacked, it would be too large.
    assert await status(gzip.compress(bytes(2_000_000)), {"Content-Encoding": "gzip"}) == 401
    now, signer = str(int(time.time())), SignatureVerifier(live.slack.signing_secret)
    deep, deeper = ('{"a":' * levels + "1" + "}" * levels for levels in (700, 100_000))
    form = "x-www-form-urlencoded"
    for body, kind in ((deep, "json"), (deeper, "json"), (f"payload={deeper}", form)):
        headers = {
            "Content-Type": f"application/{kind}",
            "X-Slack-Request-Timestamp": now,
            "X-Slack-Signature": signer.generate_signature(timestamp=now, body=body),
        }
        assert await status(body, headers) == 400
    assert live.secullum.punches() == []


async def test_probes_and_metrics_tell_the_truth(live):
    ana = live.hire("Ana Ribeiro")
    await live.secullum.stop_listening()
    bot = live.process()
    await bot.start(wait=False)
    await live.slack.connected()
    assert (await bot.get("/healthz"))[0] == 200
    assert (await bot.get("/readyz"))[0] == 503
    await (await ana.command("/ponto bater")).message("Nada foi registrado")

    await live.secullum.listen_again()
    await bot.ready()
    await live.secullum.stop_listening()
    await ana.command("/ponto bater")
    await ana.dm("atrasado")

    _, metrics = await bot.get("/metrics")
    assert 'pontobot_ack_seconds_count{route="punch"} 2.0' in metrics
    assert 'pontobot_queue_depth{queue="punches_to_send"} 1.0' in metrics
    assert 'pontobot_queue_age_seconds{queue="punches_to_send"} 0.0\n' not in metrics
    assert (
        'pontobot_secullum_errors_total{error="NotSentError",route="InclusaoPonto/Incluir"}'
        in metrics
    )


async def test_socket_mode_comes_back_after_a_refresh_and_after_an_outage(live):
    ana = live.hire("Ana Ribeiro")
    await live.start()
    opened = live.slack.methods_called["apps.connections.open"]
    await live.slack.disconnect()
    await live.slack.until(lambda: live.slack.methods_called["apps.connections.open"] > opened)
    await live.slack.stop_listening()
    await live.slack.until(lambda: live.slack.connections == 0)
    await live.slack.listen_again()
    await live.slack.connected()
    await ana.command("/ponto bater")
    await ana.dm("aceito")
