"""A company's file can run to megabytes, so it skips the database that a notice goes through."""

import logging

from handlers.kit.answers import Message
from handlers.kit.sender import Sender, SlackError

log = logging.getLogger(__name__)


async def send_file(sender: Sender, slack_user: str, message: Message) -> bool:
    """Whether Slack took it."""
    try:
        await sender.post(slack_user, message)
    except SlackError as error:
        log.warning("file not delivered", extra={"cause": error})
        return False
    return True
