"""The tour's opening: a day lived in plain words. Its bot runs on a clock that jumps."""

from collections.abc import Callable, Mapping
from contextlib import AbstractAsyncContextManager
from datetime import UTC, date, datetime, time, timedelta
from pathlib import Path
from typing import Protocol
from zoneinfo import ZoneInfo

from sandbox.demo.narrator import Narrator
from sandbox.stage import Stage

_DAY, _ZONE = date(2026, 3, 11), ZoneInfo("America/Sao_Paulo")  # an ordinary Wednesday
_SAID = [
    (time(7, 58, 7), "cheguei"),
    (time(12, 1, 30), "indo almoçar"),
    (time(13, 5, 12), "voltei"),
    (time(15, 40), "que horas posso sair?"),
    (time(17, 9, 45), "saindo"),
]
_UNTIL_THE_VERDICT = timedelta(minutes=1)


class SteppedBot(Protocol):
    async def settle(self) -> None:
        """Do all the work that is due."""


StartBot = Callable[
    [Mapping[str, str], Callable[[], datetime]], AbstractAsyncContextManager[SteppedBot]
]


async def play_plain_day(folder: Path, start_bot: StartBot, narrator: Narrator) -> None:
    narrator.scene("A day in plain words, typed in the bot's DM (the clock jumps)")
    now = _instant(time(7, 30))
    async with Stage(folder, lambda: now) as stage:
        stage.admins.append(stage.slack.add_user("RH"))
        person = stage.join_slack(stage.secullum.hire("Carla Nogueira", email="carla@example.com"))
        async with start_bot(stage.settings(PONTO_REMINDERS="false"), lambda: now) as bot:
            for hour, words in _SAID:
                now, before = _instant(hour), len(person.dms)
                await narrator.writes(person, words, hour)
                await bot.settle()
                narrator.show("in reply", person.dms[before])
                now += _UNTIL_THE_VERDICT
                await bot.settle()
        narrator.aside("Secullum's verdicts came in one DM, which was rewritten after each punch:")
        await narrator.hears(person, "Seu dia")


def _instant(hour: time) -> datetime:
    return datetime.combine(_DAY, hour, _ZONE).astimezone(UTC)
