"""`/ponto extrato do banco`, and an hour bank's movements wherever they are shown."""

from datetime import timedelta

from handlers.kit.answers import Message, say
from handlers.kit.blocks import note, section, sections, table
from handlers.kit.call import Call
from handlers.kit.courier import Courier
from handlers.kit.routes import Access, Routes
from handlers.kit.text import Text, Translator, Words, bold, join
from ponto.rules.durations import format_difference, format_duration
from ponto.totals.bank import BankMonth, BankStatement, BankStatements

OPEN_BANK = "bank.open"
_NOT_GIVEN = "–"


def register(routes: Routes, courier: Courier, statements: BankStatements) -> None:
    courier.renders(BankStatement, bank_statement)

    @routes.command(
        "bank_statement",
        Access.EMPLOYEE,
        help=lambda t: t("`/ponto bank statement` shows your hour bank month by month"),
    )
    @routes.action(OPEN_BANK, Access.EMPLOYEE, is_query=True)
    async def show(call: Call) -> Message:
        return bank_statement(call.t, await statements.ask(call.actor, call.value))


def bank_statement(t: Translator, statement: BankStatement) -> Message:
    title, months = t("*Your hour bank, month by month*"), statement.months
    follows = None
    if not statement.is_whole:
        follows = t(":hourglass: Secullum cannot give it all now. I will DM you the whole of it.")
    if not months:
        return say(title, follows or t("You have no hour bank in Secullum for this period."))
    headings = [t("Until"), t("Opening"), t("Credits"), t("Debits"), t("Balance")]
    rows: list[list[Words]] = [[t.date(it.figures.last), *movements(it)] for it in months]
    grid = table([headings, *rows], figures=(1, 2, 3, 4))
    lines = sections(
        join(" · ", [bold(t.period(it.figures.period)), *movement_lines(t, it)]) for it in months
    )
    head = section(title, follows)
    tail = note(*remarks_on(t, *months), t("Official figures, calculated by Secullum."))
    return Message(title, [head, *([grid] if grid else lines), tail], [head, *lines, tail])


def movements(month: BankMonth) -> list[str]:
    """The opening balance, credits, debits and closing balance."""
    figures = month.figures
    return [
        _NOT_GIVEN if month.opening is None else format_difference(month.opening),
        _NOT_GIVEN if figures.credited is None else format_duration(figures.credited),
        _NOT_GIVEN if figures.debited is None else format_duration(figures.debited),
        _NOT_GIVEN if figures.bank is None else format_difference(figures.bank),
    ]


def movement_lines(t: Translator, month: BankMonth) -> list[Text]:
    labels = t("Opening balance"), t("Credits"), t("Debits"), t("Closing balance")
    return [join(": ", [it, bold(time)]) for it, time in zip(labels, movements(month), strict=True)]


def remarks_on(t: Translator, *months: BankMonth) -> list[Text]:
    """Why the figures may not add up."""
    remarks = []
    for month in months:
        period = t.period(month.figures.period)
        if adjusted := month.figures.adjusted:
            by = format_difference(adjusted)
            remarks.append(t("{period}: adjusted in Secullum by {by}.", period=period, by=by))
        if _is_unexplained(month):
            remarks.append(
                t(
                    "{period}: these movements do not explain the whole balance. HR can say why.",
                    period=period,
                )
            )
    if any(_NOT_GIVEN in movements(it) for it in months):
        remarks.append(t("{mark} is a figure that Secullum did not give.", mark=_NOT_GIVEN))
    return remarks


def _is_unexplained(month: BankMonth) -> bool:
    it = month.figures
    if month.opening is None or it.credited is None or it.debited is None:
        return False
    return month.opening + it.credited - abs(it.debited) + (it.adjusted or timedelta(0)) != it.bank
