"""Writing to Risk Manager, which has no idempotency keys."""

from collections.abc import Awaitable, Callable
from dataclasses import dataclass
from datetime import timedelta
from typing import ClassVar

from ponto.core.context import Context
from ponto.core.jobs import LaterError, Run
from ponto.core.notices import Notice
from ponto.people.hr import tell_hr
from ponto.risk.events import take
from ponto.rules.documents import redact
from riskmanager import InvalidCallError, NotSentError, RefusedError, Session, where

CALL_TIMEOUT = timedelta(seconds=10)
_AFTER_A_REFUSAL = timedelta(minutes=15)


async def write_once(
    run: Run, is_there: Callable[[], Awaitable[bool]], send: Callable[[], Awaitable[None]]
) -> None:
    no_effect = (NotSentError, RefusedError, InvalidCallError)
    await run.write_once(
        is_there=is_there, send=send, had_no_effect=no_effect, timeout=CALL_TIMEOUT
    )


@dataclass(frozen=True)
class Wording:
    title: str
    description: str


class BridgeRefused(Notice):
    kind: ClassVar[str] = "risk.bridge_refused"
    reason: str


class Bridge:
    """Acts as the application, on the company's behalf and never on a person's."""

    def __init__(self, context: Context, session: Session) -> None:
        self._context = context
        self.session = session

    async def open_event(self, run: Run, marker: str, wording: Wording, urgency: int) -> str:
        """The code of the one event with this marker in its title, which is opened if need be."""
        tag = f"(ponto-{marker})"
        codes: list[str] = []

        async def is_there() -> bool:
            found = self.session.events(filter=where("Title").contains(tag))
            codes.extend(event.code for event in await take(found, 1))
            return bool(codes)

        async def send() -> None:
            title, description = f"{redact(wording.title)} {tag}", redact(wording.description)
            codes.append(await self.session.create_event(title, description, urgency))

        try:
            await write_once(run, is_there, send)
        except RefusedError as error:
            raise await self.put_off(error) from None
        return codes[0]

    async def put_off(self, refusal: RefusedError) -> LaterError:
        """Retry later, and tell HR at most once a day that Risk Manager's set-up needs fixing."""
        notice = BridgeRefused(reason=redact(refusal.reason))
        once = f"risk.bridge_refused:{self._context.clock.today()}"
        await self._context.db.write(lambda tx: tell_hr(tx, self._context, notice, once=once))
        return LaterError(_AFTER_A_REFUSAL)
