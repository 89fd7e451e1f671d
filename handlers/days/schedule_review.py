"""HR's look at the schedules in use, against the working week of the law."""

from dataclasses import replace

from handlers.kit.answers import Message
from handlers.kit.blocks import actions, clip, note, section, sections
from handlers.kit.call import Call
from handlers.kit.paging import ListPage
from handlers.kit.routes import Access, Routes
from handlers.kit.text import Text, Translator, join, some_names
from ponto.core.context import Context
from ponto.days.schedule_advice import (
    ReviewedSchedule,
    ScheduleFlaw,
    ScheduleReview,
    review_schedules,
)
from ponto.rules.durations import format_duration

REVIEW_SCHEDULES = "hr.schedules"
_PAGE_SIZE = 25
_LONGEST_NAME = 80


def register(routes: Routes, context: Context) -> None:
    @routes.action(REVIEW_SCHEDULES, Access.HR, is_query=True)
    async def show(call: Call) -> Message:
        is_paging = call.value.isdigit()
        review = await context.db.read(lambda tx: review_schedules(tx, context.clock.today()))
        return replace(_page(call.t, review, call.id if is_paging else 1), replaces=is_paging)


def _page(t: Translator, review: ScheduleReview, number: int) -> Message:
    flawed = [it for it in review.checked if it.flaws]
    page = ListPage.nearest(number, len(flawed), _PAGE_SIZE)
    title = t("*Schedules and the working week*")
    blocks = [section(title, _limits(t, review), _summary(t, flawed, len(review.checked)))]
    blocks += sections(join(": ", [_name(t, it), _flaws(t, it)]) for it in page.cut(flawed))
    if review.unchecked:
        unchecked = t(
            ":grey_question: *Not checked, as Secullum does not give me their days:* {names}",
            names=some_names(t, [_name(t, it).plain for it in review.unchecked]),
        )
        blocks.append(section(unchecked))
    advice = t(
        "This is only advice: a collective agreement may allow these schedules. "
        "I warn nobody for keeping theirs."
    )
    blocks.append(note(page.place(t), advice))
    turns = page.buttons(t, REVIEW_SCHEDULES)
    return Message(title, [*blocks, actions(*turns)] if turns else blocks)


def _limits(t: Translator, review: ScheduleReview) -> Text:
    now = t("The limit is {hours} a week.", hours=format_duration(review.limit.most))
    if review.next_limit is None:
        return now
    since, most = review.next_limit
    later = t("From {date} it is {hours}.", date=t.date(since), hours=format_duration(most))
    return join(" ", [now, later])


def _summary(t: Translator, flawed: list[ReviewedSchedule], checked: int) -> Text:
    if not flawed:
        return t(
            ":white_check_mark: I found nothing wrong in the schedules that I could check ({n}).",
            n=checked,
        )
    return t(
        "Schedules to look at: *{n}* of {total}. People on them: *{people}*.",
        n=len(flawed),
        total=checked,
        people=sum(it.people for it in flawed),
    )


def _name(t: Translator, schedule: ReviewedSchedule) -> Text:
    return t.plural(
        "*{name}* (no. {number}), {n} person",
        "*{name}* (no. {number}), {n} people",
        schedule.people,
        name=clip(schedule.name, _LONGEST_NAME) or "-",
        number=schedule.number,
    )


def _flaws(t: Translator, schedule: ReviewedSchedule) -> Text:
    hours = format_duration(schedule.weekly_load)
    words = {
        ScheduleFlaw.LONG_WEEK: t("{hours} a week, over the limit", hours=hours),
        ScheduleFlaw.LONG_WEEK_SOON: t("{hours} a week, over the next limit", hours=hours),
        ScheduleFlaw.FEW_REST_DAYS: (
            t("only one rest day a week") if schedule.rest_days else t("no rest day")
        ),
        ScheduleFlaw.SHORT_BREAK: t("no break, or too short a one"),
        ScheduleFlaw.LONG_DAY: t("over ten hours in a day"),
    }
    return join("; ", (said for flaw, said in words.items() if flaw in schedule.flaws))
