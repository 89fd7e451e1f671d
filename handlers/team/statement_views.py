"""A person's statement. It is never called an espelho, nor its confirmation a signature."""

from handlers.days.days import WARNING
from handlers.kit.answers import Message, Modal, Rewrite, say
from handlers.kit.blocks import (
    Block,
    Element,
    actions,
    button,
    clip,
    field,
    free_text,
    menu,
    note,
    section,
    sections,
    text_input,
)
from handlers.kit.text import Text, Translator, Words, bold, join, mention
from handlers.team.closing_views import kind_label
from handlers.totals import official
from handlers.totals.bank import movement_lines, remarks_on
from ponto.rules.periods import Period
from ponto.team.answers import ContestNote
from ponto.team.issuing import StatementsFailed
from ponto.team.statement import Statement, StatementDay, StatementNews
from ponto.totals.bank import BankMonth
from store.team.statements import StatementState

CONFIRM, CONTEST = "statement.confirm", "statement.contest"
DAY, NOTE = "day", "note"
_LONGEST_NOTE, _LONGEST_REMARK = 500, 40


def statement_message(t: Translator, news: StatementNews) -> Message:
    statement = news.statement
    title = t("*Your statement: {period}*", period=t.period(statement.figures.period))
    status = _status(t, news)
    if news.state is StatementState.QUEUED:
        return Message(title, [section(title, status)], rewrite=Rewrite.ONLY)
    figures, bank = statement.figures, BankMonth(statement.figures, statement.opening)
    has_bank = figures.bank is not None
    blocks = [
        section(title, status),
        *sections(_day_line(t, it) for it in statement.days),
        section(t("*Secullum's totals*"), *official.main_lines(t, figures)),
        section(t("*Hour bank*"), *movement_lines(t, bank))
        if has_bank
        else section(t("You have no hour bank in Secullum for this period.")),
        note(
            official.other_columns(t, figures.without_movements()),
            *(remarks_on(t, bank) if has_bank else ()),
            official.calculated_at(t, figures),
            t("Confirming only records that you checked this. The official record is Secullum's."),
        ),
        actions(*_buttons(t, news)),
    ]
    # An edit notifies nobody, and an answer must not be posted back as news.
    is_new = news.state is StatementState.SENT
    return Message(title, blocks, rewrite=Rewrite.NONE if is_new else Rewrite.ONLY)


def _status(t: Translator, news: StatementNews) -> Text:
    at = {"date": f"{news.at:%d/%m}", "time": t.time(news.at)}
    lapsed = t("Your earlier confirmation no longer holds.") if news.has_lapsed else None
    match news.state:
        case StatementState.CONFIRMED:
            return t(":white_check_mark: You confirmed it on {date} at {time}.", **at)
        case StatementState.CONTESTED:
            return t(
                ":warning: You contested it on {date} at {time}. "
                "If your card changes, I will send a new one.",
                **at,
            )
        case StatementState.QUEUED:
            return join(" ", [outdated(t), lapsed])
    if news.is_reminder:
        return t(":bell: HR is still waiting for you to check it.")
    if news.version > 1:
        return join(" ", [t("Your card has changed, so here is a new one to check."), lapsed])
    return t(
        "{person} is closing the period, and asks you to check it.", person=mention(news.sender)
    )


def outdated(t: Translator) -> Text:
    return t("Your card has changed since this statement, so a new one takes its place.")


def _day_line(t: Translator, day: StatementDay) -> Text:
    remarks: list[Words] = [clip(it, _LONGEST_REMARK) for it in day.remarks]
    if day.faults:
        remarks.append(join(" ", [WARNING, join(", ", (kind_label(t, it) for it in day.faults))]))
    if not (remarks or day.punches):
        remarks.append(t("day off") if day.is_off else t("no punches"))
    return join(" · ", [bold(t.day(day.day)), " ".join(map(t.time, day.punches)), *remarks])


def _buttons(t: Translator, news: StatementNews) -> list[Element]:
    value = f"{news.statement_id} {news.version}"
    contest = button(t("Contest"), CONTEST, value)
    if news.state is StatementState.CONFIRMED:
        return [contest]
    return [button(t("I have checked it"), CONFIRM, value, style="primary"), contest]


def contest_form(t: Translator, statement: Statement, state: str) -> Modal:
    days = [(it.day.isoformat(), _day_line(t, it)) for it in statement.days]
    blocks: list[Block] = [section(t("Choose a day to mend, write to HR, or both."))]
    if days:
        hint = t("The day's form opens next.")
        blocks.append(field(DAY, t("Day to mend"), menu(days), hint=hint, optional=True))
    blocks.append(
        field(
            NOTE,
            t("Note to HR"),
            text_input(_LONGEST_NOTE, multiline=True),
            hint=t("Leave out anything about your health."),
            optional=True,
        )
    )
    return Modal(t("Contest the statement"), blocks, t("Cancel"), CONTEST, t("Contest"), state)


def contest_note(t: Translator, notice: ContestNote) -> Message:
    title = t(
        ":warning: {person} has contested their statement: {period}",
        person=mention(notice.requester),
        period=t.period(Period(notice.first, notice.last)),
    )
    day = t("Day: {day}", day=t.day(notice.day)) if notice.day else None
    advice = t("Answer them directly. If their card changes, I send them a new statement.")
    return Message(title, [section(title, day), free_text(notice.note), note(advice)])


def statements_failed(t: Translator, notice: StatementsFailed) -> Message:
    return say(
        t(
            ":warning: Some statements could not be sent: {period}",
            period=t.period(Period(notice.first, notice.last)),
        ),
        t("Secullum did not give their figures. The closing shows whose, and can send them again."),
    )
