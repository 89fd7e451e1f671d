"""The commands for totals and the hour bank, and the DMs that follow an estimate."""

from functools import partial

from handlers.kit.answers import Message
from handlers.kit.call import Call
from handlers.kit.courier import Courier
from handlers.kit.routes import Access, Routes
from handlers.people.others import with_ways_on
from handlers.totals import official, unofficial
from ponto.core.context import Context
from ponto.people.viewing import Viewings, is_out_of_sight
from ponto.rules.phrases import Intent, Phrase
from ponto.totals.figures import Figures
from ponto.totals.follow_ups import NoOfficialFigures, OfficialFigures
from ponto.totals.queries import Totals


def register(routes: Routes, courier: Courier, totals: Totals, context: Context) -> None:
    clock, viewings = context.clock, Viewings(context)
    courier.renders(OfficialFigures, official.follow_up)
    courier.renders(NoOfficialFigures, unofficial.given_up)
    late = {OfficialFigures.kind, NoOfficialFigures.kind}
    courier.vetoes.append(partial(is_out_of_sight, context, late))

    @routes.command("their_totals", Access.MANAGER, reads_person=True)
    @routes.command(
        "totals",
        Access.EMPLOYEE,
        help=lambda t: t(
            "`/ponto totals [period]` adds up hours, absences and overtime; "
            "`/ponto balance` shows your hour bank"
        ),
    )
    async def show_totals(call: Call) -> Message:
        t, employee = call.t, await viewings.person(call.actor, call.phrase)
        coverage, found = await totals.ask(call.actor, employee, call.value, bank_only=False)
        if isinstance(found, Figures):
            message = official.totals(t, found, coverage)
        else:
            message = unofficial.totals(t, found, coverage, clock.of(call.actor.linked))
        shown = Phrase(Intent.TOTALS, period=coverage.period)
        return with_ways_on(t, message, call.actor, coverage.whose, shown)

    @routes.command("their_balance", Access.MANAGER, reads_person=True)
    @routes.command("balance", Access.EMPLOYEE)
    async def show_balance(call: Call) -> Message:
        t, employee = call.t, await viewings.person(call.actor, call.phrase)
        coverage, found = await totals.ask(call.actor, employee, call.value, bank_only=True)
        if isinstance(found, Figures):
            message = official.balance(t, found, coverage)
        else:
            message = unofficial.balance(t, found, coverage, clock.of(call.actor.linked))
        return with_ways_on(t, message, call.actor, coverage.whose, Phrase(Intent.BALANCE))
