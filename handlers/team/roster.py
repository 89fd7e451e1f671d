"""`/ponto equipe`, and the morning's digest. A leave of any kind is only "ausente" here."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import groupby
from math import ceil

from handlers.kit.answers import Message, say
from handlers.kit.blocks import Block, Element, actions, button, clip, note, section, sections
from handlers.kit.call import Call
from handlers.kit.courier import Courier
from handlers.kit.routes import Access, Routes
from handlers.kit.text import Text, Translator, bold, join, some_names
from handlers.reminders.preferences import Option
from ponto.people.org_chart import NoTeamError
from ponto.rules.workday import Presence
from ponto.team.digest import TEAM_DIGEST, NoTeamDigest, TeamDigest
from ponto.team.roster import Roster, Rosters, UnknownUnitError, Whereabouts

OPEN_TEAM = "team.open"
_PAGE = "team.page"
_PAGE_SIZE = 50
_LONGEST_NAME = 100


def register(routes: Routes, courier: Courier, rosters: Rosters) -> None:
    courier.renders(TeamDigest, _digest)
    courier.renders(NoTeamDigest, _no_digest)
    routes.explain(
        NoTeamError,
        lambda t, _: say(t("Nobody is in your team at the moment. HR can change that.")),
    )
    routes.explain(UnknownUnitError, _unknown_unit)

    @routes.command(
        "team",
        Access.MANAGER,
        ["equipe", "minha equipe", "team", "my team"],
        help=lambda t: t(
            "`/ponto team` shows who is in; `/ponto closing [period]`, what holds up the month"
        ),
    )
    @routes.action(OPEN_TEAM, Access.MANAGER, is_query=True)
    async def show(call: Call) -> Message:
        return _page(call.t, await rosters.of(call.actor, call.value), call.value, 1)

    @routes.action(_PAGE, Access.MANAGER, is_query=True)
    async def turn(call: Call) -> Message:
        number, _, unit = call.value.partition(" ")
        page = replace(call, value=number).id
        roster = await rosters.of(call.actor, unit, is_paging=True)
        return replace(_page(call.t, roster, unit, page), replaces=True)


def digest_option() -> Option:
    return Option(
        TEAM_DIGEST,
        lambda t: t("A morning summary of my team"),
        applies=lambda _tx, actor: Access.MANAGER.is_meant_for(actor),
    )


def _page(t: Translator, roster: Roster, unit: str, page: int) -> Message:
    pages = max(ceil(len(roster.people) / _PAGE_SIZE), 1)
    page = min(max(page, 1), pages)
    counts = Counter(it.presence for it in roster.people)
    title = t.plural(
        "*Team at {time}*: {n} person",
        "*Team at {time}*: {n} people",
        len(roster.people) + len(roster.unknown),
        time=t.time(roster.as_of),
    )
    blocks = [section(title, _counts(t, counts) if pages > 1 else None)]
    if roster.unknown:
        blocks.append(section(_unknown(t, roster.unknown)))
    shown = roster.people[(page - 1) * _PAGE_SIZE : page * _PAGE_SIZE]
    for presence, people in groupby(shown, key=lambda it: it.presence):
        heading = bold(_count(t, presence, counts[presence]))
        blocks += sections([heading, *(_line(t, it) for it in people)])
    return Message(title, [*blocks, *_pager(t, unit, page, pages)])


def _pager(t: Translator, unit: str, page: int, pages: int) -> list[Block]:
    if pages == 1:
        return []
    buttons: list[Element] = []
    if page > 1:
        buttons.append(button(t("Previous"), f"{_PAGE}:previous", f"{page - 1} {unit}".strip()))
    if page < pages:
        buttons.append(button(t("Next"), f"{_PAGE}:next", f"{page + 1} {unit}".strip()))
    where = t(
        "Page {page} of {pages}. To see one department, add its name: `/ponto team sales`.",
        page=page,
        pages=pages,
    )
    return [note(where), actions(*buttons)]


def _count(t: Translator, presence: Presence, n: int) -> Text:
    return {
        Presence.NOT_IN_YET: t(":white_circle: Not in yet ({n})", n=n),
        Presence.WORKING: t(":large_green_circle: Working ({n})", n=n),
        Presence.ON_BREAK: t(":coffee: On a break ({n})", n=n),
        Presence.LEFT: t(":checkered_flag: Left ({n})", n=n),
        Presence.AWAY: t(":heavy_minus_sign: Away ({n})", n=n),
        Presence.OFF: t(":house: Day off ({n})", n=n),
    }[presence]


def _counts(t: Translator, counts: Mapping[Presence, int]) -> Text:
    return join(" · ", (_count(t, it, counts[it]) for it in Presence if counts.get(it)))


def _line(t: Translator, person: Whereabouts) -> Text:
    if person.presence == Presence.AWAY:
        detail = t("away")
    elif person.at is None:
        detail = None
    elif person.presence == Presence.NOT_IN_YET:
        detail = t("expected at {time}", time=t.time(person.at))
    elif person.presence == Presence.LEFT:
        detail = t("last punch at {time}", time=t.time(person.at))
    else:
        detail = t("since {time}", time=t.time(person.at))
    if person.at and person.zone:
        city = person.zone.key.rpartition("/")[2].replace("_", " ")
        detail = join(" ", [detail, t("({city} time)", city=city)])
    return join(" · ", [clip(person.name, _LONGEST_NAME), detail])


def _unknown(t: Translator, names: Sequence[str], total: int = 0) -> Text:
    return t(
        ":grey_question: *Unknown, as I could not read their day in Secullum:* {names}",
        names=some_names(t, names, total),
    )


def _no_digest(t: Translator, _: NoTeamDigest) -> Message:
    return say(
        t(":sunrise: I could not read your team's day this morning. Try `/ponto team` later.")
    )


def _digest(t: Translator, digest: TeamDigest) -> Message:
    title = t(":sunrise: *Your team at {time}*", time=t.time(digest.as_of))
    lines = [title, _counts(t, digest.counts)]
    if digest.late:
        names = some_names(t, digest.late_names, digest.late)
        lines.append(t("*Expected by now, with no punch:* {names}", names=names))
    if digest.away_names:
        names = some_names(t, digest.away_names, digest.counts[Presence.AWAY])
        lines.append(t("*Away:* {names}", names=names))
    if digest.unknown:
        lines.append(_unknown(t, digest.unknown_names, digest.unknown))
    opt_out = note(t("`/ponto preferences` turns this message off."))
    return Message(
        title, [*sections(lines), actions(button(t("See the team"), OPEN_TEAM)), opt_out]
    )


def _unknown_unit(t: Translator, error: UnknownUnitError) -> Message:
    return say(
        t("Your team has no department with that name."),
        t("It has: {names}", names=some_names(t, error.known)) if error.known else None,
    )
