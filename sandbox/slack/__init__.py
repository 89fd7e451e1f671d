"""A stand-in for Slack, and a driver that uses it as a person would.

async with SlackStandIn() as slack:   # give the app slack.api_url and the tokens
    ana = slack.add_user("Ana Lima", email="ana@example.com")
    await slack.connected()
    reply = await ana.command("/ponto afastamento")
    form = await ana.modal("Afastamento")
    await form.submit({"Tipo": "Férias", "Primeiro dia": date(2027, 1, 4)})
    await ana.dm("aprovado")
"""

from sandbox.slack.markup import pings
from sandbox.slack.replies import NoAckError, Reply, Submission
from sandbox.slack.server import SlackStandIn
from sandbox.slack.surfaces import File, Message, Surface, View
from sandbox.slack.user import User
from sandbox.slack.workspace import Refusal

__all__ = [
    "File",
    "Message",
    "NoAckError",
    "Refusal",
    "Reply",
    "SlackStandIn",
    "Submission",
    "Surface",
    "User",
    "View",
    "pings",
]
