"""What the bot has learnt of Secullum, for `/metrics`."""

from math import nan

from bot.metrics import Metrics
from ponto.punches.habits import ListFault, Offline, known_habits
from store.core.transaction import Tx


def show_habits(metrics: Metrics) -> None:
    trusted = metrics.gauge(
        "pontobot_secullum_list_trusted", "Whether the punch list can show that a punch is missing"
    )
    list_fault = metrics.gauge(
        "pontobot_secullum_list_fault", "1 for the reason why the list is not trusted", "fault"
    )
    list_offset = metrics.gauge(
        "pontobot_secullum_list_utc_offset_seconds", "The list's clock; NaN if it is the card's"
    )
    lag = metrics.gauge(
        "pontobot_secullum_lag_seconds", "The longest of the latest lags; NaN until seen", "until"
    )
    card_wait = metrics.gauge(
        "pontobot_secullum_card_wait_seconds", "How long the card is given to show a punch"
    )
    offline = metrics.gauge(
        "pontobot_secullum_offline_punches", "1 for what became of the last late punch", "outcome"
    )

    def read(tx: Tx) -> None:
        habits = known_habits(tx)
        trusted.set(habits.trusts_list)
        for fault in ListFault:
            list_fault.labels(fault).set(habits.list_fault == fault and not habits.trusts_list)
        list_offset.set(nan if habits.list_utc_offset is None else habits.list_utc_offset)
        lag.labels("list").set(max(habits.list_lags, default=nan))
        lag.labels("verdict").set(max(habits.verdict_lags, default=nan))
        lag.labels("card").set(max(habits.card_lags, default=nan))
        card_wait.set(habits.card_wait.total_seconds())
        for outcome in Offline:
            offline.labels(outcome).set(habits.offline_as_of(tx.now) == outcome)

    metrics.readings.append(read)
