"""The Home tab."""

from collections.abc import Callable
from dataclasses import dataclass

from bot.wiring.core import Core
from handlers.home import routes as home_routes
from handlers.home.publisher import HomePublisher, Section
from ponto.home.homes import Homes
from store.core.transaction import Tx
from store.punches.punches import Punch
from store.requests.requests import RequestRow, RequestState


@dataclass(frozen=True)
class Home:
    """What other features can do with Home."""

    to_act_on: list[Section]  # shown first
    sections: list[Section]
    refresh: Callable[[Tx, str], None]  # by Slack user


def wire_home(core: Core) -> Home:
    context = core.context
    homes = Homes(context, core.recent, core.jobs)
    publisher = HomePublisher(
        context.db,
        core.sender,
        core.languages,
        homes,
        core.request_views,
        core.rush,
    )
    core.workers.append(publisher.worker)
    home_routes.register(core.routes, homes)

    def refresh_owner(tx: Tx, changed: Punch | RequestRow) -> None:
        homes.refresh(tx, changed.slack_user)

    def note_edited_card(tx: Tx, request: RequestRow) -> None:
        was_sent = request.state in (RequestState.FILED, RequestState.FAILED)  # perhaps in part
        if was_sent and request.employee_id is not None:
            homes.card_changed(tx, request.employee_id)

    core.recorder.listeners.append(refresh_owner)
    core.endings.listeners.append(refresh_owner)
    core.requests.listeners.append(refresh_owner)
    core.requests.listeners.append(note_edited_card)
    core.card_updates.listeners.append(homes.card_changed)
    core.language_choice.listeners.append(homes.refresh)
    return Home(publisher.to_act_on, publisher.sections, homes.refresh)
