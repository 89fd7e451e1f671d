"""The DM that asks somebody to make the punch that `pontobot pilot` follows."""

from handlers.kit.answers import Message, say
from handlers.kit.text import Translator
from handlers.punches.views import punch_button
from ponto.punches.pilot import PilotAsked


def ask_for_a_punch(t: Translator, _: PilotAsked) -> Message:
    return say(
        t(":wave: Please make your next punch here in Slack, at your usual time."),
        t(
            "Whoever runs this app is checking how Secullum handles it. It is a real punch and "
            "counts as any other: do not make an extra one, or repeat it on another device."
        ),
        buttons=[punch_button(t)],
    )
