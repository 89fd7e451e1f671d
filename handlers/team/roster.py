"""`/ponto equipe`, and the morning's digest."""

from dataclasses import replace
from datetime import date

from handlers.kit.answers import Message, say
from handlers.kit.call import Call
from handlers.kit.courier import Courier
from handlers.kit.routes import Access, Routes
from handlers.kit.text import Translator, some_names
from handlers.reminders.preferences import Option
from handlers.team import roster_views as views
from handlers.team.roster_views import OPEN_TEAM, TURN_PAGE
from handlers.team.values import day_in
from ponto.core.context import Clock
from ponto.core.errors import UserError
from ponto.people.org_chart import NoTeamError
from ponto.rules.phrases import Phrase
from ponto.team.digest import TEAM_DIGEST, NoTeamDigest, TeamDigest
from ponto.team.roster import Rosters
from ponto.team.units import UnknownUnitError


class NotOneDayError(UserError):
    pass


def register(routes: Routes, courier: Courier, clock: Clock, rosters: Rosters) -> None:
    courier.renders(TeamDigest, views.digest)
    courier.renders(NoTeamDigest, views.no_digest)
    routes.explain(
        NoTeamError,
        lambda t, _: say(t("Nobody is in your team at the moment. HR can change that.")),
    )
    routes.explain(
        NotOneDayError,
        lambda t, _: say(
            t("I show the team for one day, up to today: `/ponto team yesterday`."),
            t("`/ponto calendar` has the days ahead, and `/ponto report team` a past period."),
        ),
    )
    routes.explain(UnknownUnitError, _unknown_unit)

    @routes.command(
        "team",
        Access.MANAGER,
        help=lambda t: t(
            "`/ponto team [day]` shows who is in; `/ponto closing [period]`, what is left to mend"
        ),
    )
    @routes.action(OPEN_TEAM, Access.MANAGER, is_query=True)
    async def show(call: Call) -> Message:
        day = _past_day(call.phrase, clock.of(call.actor.linked).today())
        return views.roster_page(
            call.t, await rosters.of(call.actor, call.value, day), call.value, 1
        )

    @routes.action(TURN_PAGE, Access.MANAGER, is_query=True)
    async def turn(call: Call) -> Message:
        place, _, unit = call.value.partition(" ")
        number, _, day = place.partition("@")
        page = replace(call, value=number).id
        roster = await rosters.of(call.actor, unit, day_in(day) if day else None, is_paging=True)
        return replace(views.roster_page(call.t, roster, unit, page), replaces=True)


def _past_day(phrase: Phrase, today: date) -> date | None:
    """None for now."""
    if phrase.period is None:
        return None
    if phrase.period.days > 1 or phrase.period.first > today:
        raise NotOneDayError
    return phrase.period.first if phrase.period.first < today else None


def digest_option() -> Option:
    return Option(
        TEAM_DIGEST,
        lambda t: t("A morning summary of my team"),
        applies=lambda _tx, actor: Access.MANAGER.is_meant_for(actor),
    )


def _unknown_unit(t: Translator, error: UnknownUnitError) -> Message:
    return say(
        t("Your team has no department with that name."),
        t("It has: {names}", names=some_names(t, error.known)) if error.known else None,
    )
