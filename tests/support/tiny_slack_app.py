"""A small real Bolt app, and blocks of every kind, for trying the Slack stand-in and its page."""

import contextlib

from slack_bolt.adapter.socket_mode.aiohttp import AsyncSocketModeHandler
from slack_bolt.async_app import AsyncApp
from slack_sdk.web.async_client import AsyncWebClient

from sandbox.serving import LoopbackServer


def plain(text):
    return {"type": "plain_text", "text": text}


def section(text, **more):
    return {"type": "section", "text": {"type": "mrkdwn", "text": text}, **more}


def button(label, action_id, **more):
    return {"type": "button", "text": plain(label), "action_id": action_id, **more}


def actions(*elements):
    return {"type": "actions", "elements": list(elements)}


def options(*labels):
    return [{"text": plain(label), "value": label.lower()} for label in labels]


def field(label, block_id, kind, *, optional=True, dispatch=False, **element):
    return {
        "type": "input",
        "block_id": block_id,
        "label": plain(label),
        "optional": optional,
        "dispatch_action": dispatch,
        "element": {"type": kind, "action_id": block_id, **element},
    }


def modal(*blocks, **more):
    return {"type": "modal", "title": plain("Pedido"), "blocks": list(blocks), **more}


def table(*rows, kind="table", **more):
    cells = [[{"type": "raw_text", "text": cell} for cell in row] for row in rows]
    return {"type": kind, "rows": cells, **more}


def chart(categories, **series):
    def points(values):
        return [{"label": c, "value": v} for c, v in zip(categories, values, strict=False)]

    drawn = {
        "type": "bar",
        "series": [{"name": name, "data": points(values)} for name, values in series.items()],
        "axis_config": {"categories": categories},
    }
    return {"type": "data_visualization", "title": "Horas por dia", "chart": drawn}


def form(*extra):
    kinds = options("Férias", "Folga")
    notices = options("Entrada", "Saída")
    return modal(
        field("Tipo", "kind", "static_select", optional=False, dispatch=True, options=kinds),
        field("Dia", "day", "datepicker", initial_date="2027-01-04"),
        field("Hora", "time", "timepicker"),
        field("Motivo", "reason", "plain_text_input", max_length=20, multiline=True),
        field("Avisos", "notices", "checkboxes", options=notices, initial_options=notices[:1]),
        field("Turno", "shift", "radio_buttons", options=options("Manhã", "Noite")),
        field("Gestor", "manager", "users_select"),
        field("Semana", "days", "multi_static_select", options=options("Seg", "Ter")),
        *extra,
        callback_id="request",
        submit=plain("Enviar"),
    )


def report():
    return [
        {"type": "header", "text": plain("Sua semana")},
        section(":white_check_mark: *Saldo:* 02:15 _(estimativa)_ <https://example.com/a|ajuda>"),
        table(["Dia", "Horas"], ["seg", "08:00"], ["ter", "07:30"]),
        chart(["seg", "ter"], Trabalhadas=[8, 7.5], Previstas=[8, 8]),
        {"type": "divider"},
        {"type": "context", "elements": [{"type": "mrkdwn", "text": "Use `/ponto horas`"}]},
        actions(
            button("Aprovar", "approve", value="7", style="primary"),
            button("Abrir", "open", url="https://example.com/b"),
        ),
    ]


def web_client(slack):
    return AsyncWebClient(slack.bot_token, base_url=slack.api_url, retry_handlers=[])


class TinyApp(LoopbackServer):
    """Answers `/ponto`, and keeps in `heard` every body that it was sent."""

    def __init__(self, slack):
        self.heard = []
        self.bolt = AsyncApp(client=web_client(slack), signing_secret=slack.signing_secret)
        self.bolt.use(self._hear)
        self.bolt.command("/ponto")(self._command)
        self.bolt.action("approve")(self._approve)
        self.bolt.action("kind")(self._kind_chosen)
        self.bolt.action("form")(self._open_form)
        self.bolt.shortcut("form")(self._open_form)
        self.bolt.view("request")(self._submitted)
        self.bolt.event("app_home_opened")(self._home)

    def application(self):
        return self.bolt.web_app()

    async def _hear(self, body, next):
        self.heard.append(body)
        await next()

    async def _command(self, ack, body, respond, client):
        match body["text"]:
            case "form":
                await self._open_form(ack, body, client)
            case "report":
                await ack()
                await respond(text="Sua semana", blocks=report())
            case "bad":
                await ack(blocks=[section("")])
            case text:
                await ack(f"Você disse: {text}")

    async def _approve(self, ack, body, respond):
        await ack()
        await respond(f"Pedido {body['actions'][0]['value']} aprovado por <@{body['user']['id']}>")

    async def _open_form(self, ack, body, client):
        await ack()
        await client.views_open(trigger_id=body["trigger_id"], view=form())

    async def _kind_chosen(self, ack, body, client):
        await ack()
        chosen = section(f"Escolheu {body['actions'][0]['selected_option']['value']}")
        view = body["view"]
        await client.views_update(view_id=view["id"], hash=view["hash"], view=form(chosen))

    async def _submitted(self, ack, view):
        match view["state"]["values"]["reason"]["reason"]["value"]:
            case "errado":
                await ack(response_action="errors", errors={"reason": "Explique melhor."})
            case "fora":
                await ack(response_action="errors", errors={"nowhere": "Sem campo."})
            case "update" | "push" as action:
                await ack(response_action=action, view=modal(section("Enviado")))
            case _:
                await ack()

    async def _home(self, event, client):
        blocks = [*report()[:-1], actions(button("Novo pedido", "form"))]
        await client.views_publish(user_id=event["user"], view={"type": "home", "blocks": blocks})


@contextlib.asynccontextmanager
async def running_app(slack, transport="socket"):
    app = TinyApp(slack)
    if transport == "http":
        async with app:
            slack.request_urls.append(f"{app.url}/slack/events")
            yield app
        return
    handler = AsyncSocketModeHandler(app.bolt, slack.app_token)
    expected = slack.connections + 1
    try:
        await handler.connect_async()
        await slack.connected(expected)
        yield app
    finally:
        await handler.close_async()
