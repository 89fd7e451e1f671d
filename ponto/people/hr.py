"""Who has HR's rights, and telling them of trouble that only they can mend."""

from ponto.context import Context
from ponto.notices import Notice, notify
from store.transaction import Tx


def hr_users(tx: Tx, context: Context) -> list[str]:
    return list(context.policy.admins)


def tell_hr(
    tx: Tx, context: Context, notice: Notice, *, once: str | None = None, topic: str | None = None
) -> None:
    for user in hr_users(tx, context):
        notify(tx, user, notice, once=once, topic=topic)
