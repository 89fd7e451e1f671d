"""The commands for totals and the hour bank, and the DMs that follow an estimate."""

from handlers.kit.answers import Message
from handlers.kit.call import Call
from handlers.kit.courier import Courier
from handlers.kit.routes import Access, Routes
from handlers.totals import official, unofficial
from ponto.core.context import Clock
from ponto.totals.figures import Figures
from ponto.totals.follow_ups import NoOfficialFigures, OfficialFigures
from ponto.totals.queries import Totals


def register(routes: Routes, courier: Courier, totals: Totals, clock: Clock) -> None:
    courier.renders(OfficialFigures, official.follow_up)
    courier.renders(NoOfficialFigures, unofficial.given_up)

    @routes.command(
        "totals",
        Access.EMPLOYEE,
        help=lambda t: t(
            "`/ponto totals [period]` adds up hours, absences and overtime; "
            "`/ponto balance` shows your hour bank"
        ),
    )
    async def show_totals(call: Call) -> Message:
        coverage, found = await totals.ask(call.actor, call.value, bank_only=False)
        if isinstance(found, Figures):
            return official.totals(call.t, found, coverage)
        return unofficial.totals(call.t, found, coverage, clock.of(call.actor.employee))

    @routes.command("balance", Access.EMPLOYEE)
    async def show_balance(call: Call) -> Message:
        coverage, found = await totals.ask(call.actor, call.value, bank_only=True)
        if isinstance(found, Figures):
            return official.balance(call.t, found, coverage)
        return unofficial.balance(call.t, found, clock.of(call.actor.employee))
