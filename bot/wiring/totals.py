"""Official totals, within Secullum's quota."""

from bot.metrics import Metrics
from bot.wiring.core import Core
from handlers.totals import bank, routes
from ponto.totals import budget
from ponto.totals.bank import BankStatements
from ponto.totals.calculator import after_punch, after_request, forget_totals
from ponto.totals.follow_ups import FollowUps
from ponto.totals.queries import Totals
from store.core.transaction import Tx


def wire_totals(core: Core) -> None:
    context, calculator = core.context, core.calculator
    FollowUps(context, calculator, core.jobs)
    totals = Totals(context, calculator, core.days)
    bank.register(core.routes, core.courier, BankStatements(context, calculator, totals, core.jobs))
    routes.register(core.routes, core.courier, totals, context)
    core.endings.listeners.append(after_punch)
    core.requests.listeners.append(after_request)
    core.card_updates.listeners.append(forget_totals)
    _show_quota(core.metrics)


def _show_quota(metrics: Metrics) -> None:
    gauge = metrics.gauge(
        "pontobot_secullum_quota_left", "Calls left this hour, as far as is known", "route"
    )

    def read(tx: Tx) -> None:
        for route, left in budget.calls_left(tx).items():
            gauge.labels(route).set(left)

    metrics.readings.append(read)
