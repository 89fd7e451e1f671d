"""What people are told when Slack refuses a message or a file."""

from dataclasses import replace
from typing import ClassVar

from handlers.kit.answers import File, Message, say
from handlers.kit.blocks import MOST_IN_A_MESSAGE, Block, note
from handlers.kit.lockouts import NO_UPLOADS
from handlers.kit.scopes import SCOPES_BY_METHOD
from handlers.kit.text import Text, Translator, mention
from ponto.core.notices import Notice


class SlackSetupFault(Notice):
    """For HR: a setting in Slack keeps part of the bot from working."""

    kind: ClassVar[str] = "slack.setup_fault"
    method: str
    code: str


class DmStuck(Notice):
    """For HR: Slack takes other people's DMs, but not one to this person."""

    kind: ClassVar[str] = "slack.dm_stuck"
    slack_user: str
    code: str


def setup_fault(t: Translator, fault: SlackSetupFault) -> Message:
    return say(
        t(":warning: A setting in Slack is keeping part of this app from working."),
        _remedy(t, fault),
        t("Punching still works. Slack's answer was `{code}`.", code=fault.code),
    )


def _remedy(t: Translator, fault: SlackSetupFault) -> Text:
    if fault.code in NO_UPLOADS:
        return t(
            "I cannot send spreadsheets. Ask a Slack admin to allow CSV files under "
            "*File uploads*, in the workspace's settings."
        )
    if fault.code == "storage_limit_reached":
        return t("I cannot send spreadsheets. Ask a Slack admin to free some *file storage*.")
    if fault.code == "missing_scope":
        return t(
            "Ask whoever installed the app to add `{scopes}` under *OAuth & Permissions*, "
            "and to reinstall it.",
            scopes=", ".join(SCOPES_BY_METHOD[fault.method]),
        )
    return t("Ask whoever installed the app to turn on *Home Tab* and *Messages Tab* in App Home.")


def dm_stuck(t: Translator, stuck: DmStuck) -> Message:
    return say(
        t(
            ":warning: Slack is not taking a DM of mine to {person} (`{code}`).",
            person=mention(stuck.slack_user),
            code=stuck.code,
        ),
        t("I will try for three days. Please ask them to check `/ponto pending`."),
    )


def file_not_sent(t: Translator, file: File, code: str | None) -> Message:
    """The message for a file that could not be sent. `code` is Slack's error, if any."""
    if code in NO_UPLOADS:
        why = t("This workspace does not allow me to upload it.")
    elif code:
        why = t("Slack refused it (`{code}`).", code=code)
    else:
        why = t("Slack was not taking files. Please ask for it again.")
    return say(t(":x: I could not send you the file {name}.", name=file.name), why, file.instead)


def with_dm_warning(t: Translator, message: Message) -> Message:
    """Add a warning that Slack is refusing DMs, since many replies promise one."""
    warning = note(
        t(
            ":warning: Slack is blocking this app's DMs and may block its forms. Any DM will come "
            "only after an admin mends that; until then, check `/ponto pending`."
        )
    )

    def warned(blocks: list[Block]) -> list[Block]:
        return [*blocks, warning] if len(blocks) < MOST_IN_A_MESSAGE else blocks

    fallback = warned(list(message.fallback)) if message.fallback else None
    return replace(message, blocks=warned(list(message.blocks)), fallback=fallback)
