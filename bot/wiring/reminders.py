"""Reminders, warnings and preferences."""

from dataclasses import dataclass
from datetime import timedelta
from typing import Any

from pydantic import Field, TypeAdapter, ValidationError, field_validator

from bot.settings import SettingsGroup, load
from bot.wiring.core import Core
from handlers.reminders import holidays, notices, preferences
from ponto.reminders.answers import is_answered_reminder
from ponto.reminders.breaches import Breaches
from ponto.reminders.holidays import HolidayWatch
from ponto.reminders.looks import Lookout
from ponto.reminders.preferences import is_muted_verdict
from ponto.reminders.rounds import ROUND_INTERVAL, Audience, Rounds
from ponto.reminders.summary import SUMMARY_INTERVAL, WeeklySummaries


class ReminderSettings(SettingsGroup):
    ponto_reminders: Audience = Audience.EVERYONE
    ponto_reminder_minutes: int = Field(10, ge=1, le=120)

    @field_validator("ponto_reminders", mode="before")
    @classmethod
    def _is_an_audience(cls, value: Any) -> Audience:
        if str(value).lower() == "users":
            return Audience.USERS
        try:
            return (
                Audience.EVERYONE if TypeAdapter(bool).validate_python(value) else Audience.NOBODY
            )
        except ValidationError:
            raise ValueError("must be true, false or users") from None


@dataclass(frozen=True)
class Reminding:
    """What other features add to."""

    options: list[preferences.Option]
    breaches: Breaches


def wire_reminders(core: Core) -> Reminding:
    context, settings = core.context, load(ReminderSettings, core.variables)
    options = preferences.register(core.routes, context, core.language_choice)
    notices.register(core.courier)
    holidays.register(core.routes, core.courier, context)
    core.courier.vetoes.extend([is_muted_verdict, is_answered_reminder])
    breaches = Breaches(context)
    grace = timedelta(minutes=settings.ponto_reminder_minutes)
    watch = HolidayWatch(context, core.days, core.explanations)
    lookout = Lookout(context, core.days, watch, breaches, grace)
    rounds = Rounds(context, settings.ponto_reminders, lookout)
    core.jobs.every(ROUND_INTERVAL, "reminders", rounds.run)
    if settings.ponto_reminders is not Audience.NOBODY:
        options.extend(notices.options())
        core.jobs.every(
            SUMMARY_INTERVAL, "weekly_summaries", WeeklySummaries(context, core.days).send
        )
    return Reminding(options, breaches)
