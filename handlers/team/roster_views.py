"""The team's day and the morning's digest. A leave of any kind is only "ausente" here."""

from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import groupby

from handlers.days.findings import fault_name
from handlers.kit.answers import Message, say
from handlers.kit.blocks import actions, button, clip, note, section, sections
from handlers.kit.paging import ListPage
from handlers.kit.text import Text, Translator, bold, join, some_names
from handlers.people.others import PersonLinks
from ponto.rules.day import Fault, Presence
from ponto.rules.durations import format_duration
from ponto.rules.periods import Period
from ponto.team.digest import NoTeamDigest, TeamDigest
from ponto.team.roster import Roster, RosterGroup, Whereabouts

OPEN_TEAM, TURN_PAGE = "team.open", "team.page"
_PAGE_SIZE = 50
_LONGEST_NAME = 100


def roster_page(t: Translator, roster: Roster, unit: str, number: int) -> Message:
    page = ListPage.nearest(number, len(roster.people), _PAGE_SIZE)
    counts, is_past = Counter(it.group for it in roster.people), roster.day is not None
    title = _title(t, roster)
    blocks = [section(title, _counts(t, counts, is_past=is_past) if page.of > 1 else None)]
    if roster.unknown:
        blocks.append(section(_unknown(t, roster.unknown)))
    shown, day = page.cut(roster.people), roster.day
    period = Period(day, day) if day else None
    links = PersonLinks(t, [(it.employee_id, it.name) for it in shown], period)
    for group, people in groupby(shown, key=lambda it: it.group):
        heading = bold(_count(t, group, counts[group], is_past=is_past))
        blocks += links.lines(((it.employee_id, _line(t, it, roster)) for it in people), heading)
    blocks += links.menu()
    if page.of > 1:
        where = t(
            "Page {page} of {pages}. To see one department, add its name: `/ponto team sales`.",
            page=page.number,
            pages=page.of,
        )
        suffix = f"@{roster.day} {unit}" if is_past else f" {unit}"
        blocks += [note(where), actions(*page.buttons(t, TURN_PAGE, suffix))]
    return Message(title, blocks)


def _title(t: Translator, roster: Roster) -> Text:
    n = len(roster.people) + len(roster.unknown)
    if roster.day:
        return t.plural(
            "*Team on {day}*: {n} person", "*Team on {day}*: {n} people", n, day=t.day(roster.day)
        )
    return t.plural(
        "*Team at {time}*: {n} person", "*Team at {time}*: {n} people", n, time=t.time(roster.as_of)
    )


def _count(t: Translator, group: RosterGroup, n: int, *, is_past: bool) -> Text:
    if is_past and group is RosterGroup.LEFT:
        return t(":checkered_flag: Worked ({n})", n=n)
    return {
        RosterGroup.NO_PUNCHES: t(":red_circle: No punches ({n})", n=n),
        RosterGroup.LATE: t(":large_orange_circle: Late ({n})", n=n),
        RosterGroup.NOT_IN_YET: t(":white_circle: Not due yet ({n})", n=n),
        RosterGroup.WORKING: t(":large_green_circle: Working ({n})", n=n),
        RosterGroup.ON_BREAK: t(":coffee: On a break ({n})", n=n),
        RosterGroup.LEFT: t(":checkered_flag: Left ({n})", n=n),
        RosterGroup.AWAY: t(":heavy_minus_sign: Away ({n})", n=n),
        RosterGroup.OFF: t(":house: Day off ({n})", n=n),
        RosterGroup.EXEMPT: t(":briefcase: Keep no hours ({n})", n=n),
    }[group]


def _counts(t: Translator, counts: Mapping[RosterGroup, int], *, is_past: bool = False) -> Text:
    groups = (it for it in RosterGroup if counts.get(it))
    return join(" · ", (_count(t, it, counts[it], is_past=is_past) for it in groups))


def _line(t: Translator, person: Whereabouts, roster: Roster) -> Text:
    detail = _detail(t, person)
    if person.at and person.zone and person.zone in roster.other_zones:
        city = person.zone.key.rpartition("/")[2].replace("_", " ")
        detail = join(" ", [detail, t("({city} time)", city=city)])
    faults = join("; ", (fault_name(t, it) for it in person.faults if it is not Fault.NO_PUNCHES))
    warning = join(" ", [":warning:", faults]) if faults else None
    return join(" · ", [clip(person.name, _LONGEST_NAME), detail, warning])


def _detail(t: Translator, person: Whereabouts) -> Text | None:
    if person.group is RosterGroup.AWAY:
        return t("away")
    if person.at is None:
        return None
    if person.presence is Presence.NOT_IN_YET:
        return t("expected at {time}", time=t.time(person.at))
    if person.presence is not Presence.LEFT:
        return t("since {time}", time=t.time(person.at))
    if not person.punches:
        return t("last punch at {time}", time=t.time(person.at))
    worked = t("{duration} in all", duration=format_duration(person.worked))
    return join(" · ", [" ".join(map(t.time, person.punches)), worked])


def _unknown(t: Translator, names: Sequence[str], total: int = 0) -> Text:
    return t(
        ":grey_question: *Unknown, as I could not read their day in Secullum:* {names}",
        names=some_names(t, names, total),
    )


def no_digest(t: Translator, _: NoTeamDigest) -> Message:
    return say(
        t(":sunrise: I could not read your team's day this morning. Try `/ponto team` later.")
    )


def digest(t: Translator, notice: TeamDigest) -> Message:
    title = t(":sunrise: *Your team at {time}*", time=t.time(notice.as_of))
    counts = Counter({RosterGroup[presence.name]: n for presence, n in notice.counts.items()})
    counts.update({RosterGroup.LATE: notice.late, RosterGroup.NOT_IN_YET: -notice.late})
    lines = [title, _counts(t, counts)]
    if notice.late:
        names = some_names(t, notice.late_names, notice.late)
        lines.append(t("*Expected by now, with no punch:* {names}", names=names))
    if notice.away_names:
        names = some_names(t, notice.away_names, notice.counts[Presence.AWAY])
        lines.append(t("*Away:* {names}", names=names))
    if notice.unknown:
        lines.append(_unknown(t, notice.unknown_names, notice.unknown))
    opt_out = note(t("`/ponto preferences` turns this message off."))
    return Message(
        title, [*sections(lines), actions(button(t("See the team"), OPEN_TEAM)), opt_out]
    )
