"""A file of someone's days goes as a stored notice, so that it outlasts a hiccup of Slack's."""

from datetime import date, timedelta
from typing import ClassVar

from pydantic import Field

from ponto.core.context import Context
from ponto.core.notices import Notice, notify
from ponto.people.viewing import Whose

_WORTH_SENDING_FOR = timedelta(minutes=15)


class HoursFile(Notice):
    kind: ClassVar[str] = "hours.file"
    first: date
    last: date
    content: str = Field(repr=False)
    whose: Whose | None = None  # if not the recipient's


async def send_file(context: Context, slack_user: str, file: HoursFile, key: str) -> None:
    await context.db.write(
        lambda tx: notify(tx, slack_user, file, once=key, stale_after=_WORTH_SENDING_FOR)
    )
