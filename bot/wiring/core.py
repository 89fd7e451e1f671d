"""The parts that every feature is built on."""

from collections.abc import Callable, Mapping
from contextlib import AsyncExitStack
from dataclasses import dataclass, field
from datetime import datetime
from functools import partial
from typing import Any

from aiohttp import web
from prometheus_client import Counter

from bot.metrics import Metrics
from bot.settings import Settings, load
from handlers.kit import abandoned_jobs as job_words
from handlers.kit.courier import Courier
from handlers.kit.dispatcher import Dispatcher
from handlers.kit.routes import Routes
from handlers.kit.sender import Sender
from handlers.kit.text import Languages
from handlers.kit.workspace import SlackWorkspace
from handlers.people import directory as directory_words
from handlers.people.language import LanguageChoice
from handlers.requests.views import RequestViews
from ponto.core.context import Clock, Context
from ponto.core.installation import StoredToken
from ponto.core.jobs import Jobs
from ponto.core.worker import Worker
from ponto.days.calendar import copy_company_states
from ponto.days.card_updates import CardUpdates
from ponto.days.justifications import copy_justifications
from ponto.days.reader import DayReader
from ponto.days.recent import RecentCards
from ponto.days.schedules import copy_schedules
from ponto.people.actors import Actors
from ponto.people.copies import Copies, failures
from ponto.people.directory import Directory
from ponto.people.hr import hr_users
from ponto.punches.demands import PunchDemands
from ponto.punches.doubts import Doubts
from ponto.punches.endings import Endings
from ponto.punches.known_days import KnownDays
from ponto.punches.recording import Recorder
from ponto.punches.rush import Rush
from ponto.punches.sending import PunchSender
from ponto.requests.flow import Requests
from ponto.totals.bulk import BulkTotals
from ponto.totals.calculator import Calculator
from ponto.totals.explanations import Explanations
from secullum.lists import watch_odd_rows
from store.core.transaction import Tx


@dataclass(frozen=True)
class Core:
    variables: Mapping[str, str]  # for a feature to `load` its own settings from
    settings: Settings
    cleanup: AsyncExitStack
    context: Context
    metrics: Metrics
    sender: Sender
    workspace: SlackWorkspace
    languages: Languages
    language_choice: LanguageChoice
    routes: Routes
    dispatcher: Dispatcher
    courier: Courier
    jobs: Jobs
    hr_jobs: Jobs  # each runner has slots of its own
    team_jobs: Jobs
    directory: Directory
    copies: Copies
    days: DayReader
    recent: RecentCards
    calculator: Calculator
    explanations: Explanations
    bulk_totals: BulkTotals
    demands: PunchDemands
    rush: Rush
    known_days: KnownDays
    recorder: Recorder
    punch_sender: PunchSender
    endings: Endings
    requests: Requests
    request_views: RequestViews
    card_updates: CardUpdates = field(default_factory=CardUpdates)
    # Features add to these.
    job_runners: list[Jobs] = field(default_factory=list)
    workers: list[Worker[Any]] = field(default_factory=list)
    pages: list[web.RouteDef] = field(default_factory=list)


def build_core(
    variables: Mapping[str, str], now: Callable[[], datetime], cleanup: AsyncExitStack
) -> Core:
    settings = load(Settings, variables)
    policy = settings.policy()
    metrics = Metrics()

    db = settings.database(now)
    cleanup.push_async_callback(db.close)
    account = f"{settings.secullum_username} {settings.secullum_auth_url}"
    secullum = settings.client(
        tokens=StoredToken(db, account), now=now, observer=metrics.observe_secullum
    )
    cleanup.push_async_callback(secullum.aclose)
    sender = settings.sender(now)
    cleanup.push_async_callback(sender.close)

    context = Context(db, secullum, Clock(now, policy), policy)
    workspace = SlackWorkspace(sender, db, settings.slack_enterprise_id)
    copies = _copies(context, metrics)
    directory = Directory(context, workspace, copies)
    languages = Languages()
    routes = Routes()
    dispatcher = Dispatcher(
        routes,
        actors=Actors(context, directory),
        workspace=workspace,
        sender=sender,
        languages=languages,
        clock=context.clock,
    )
    dispatcher.on_ack.append(metrics.observe_ack)
    courier = Courier(context, sender, languages)
    dispatcher.before_handler.append(courier.adopt_clicked)
    courier.on_loss.append(metrics.count_lost_notice)
    metrics.lockouts = sender.lockouts
    job_words.register(courier)
    directory_words.register(courier)
    jobs, hr_jobs = Jobs("jobs", context, hr_users), Jobs("hr", context, hr_users)
    team_jobs = Jobs("team", context, hr_users, slots=4)
    demands = PunchDemands(context)
    calculator = Calculator(context)
    cleanup.push_async_callback(calculator.close)
    days = DayReader(context)
    explanations = Explanations(context, calculator)
    recent = RecentCards(context, days, explanations.in_passing)
    cleanup.push_async_callback(recent.close)
    rush = Rush(context.clock.now)
    known_days = KnownDays(context, recent, rush)
    endings = Endings(context, demands, known_days)
    punch_sender = PunchSender(context, demands, endings, rush)
    return Core(
        variables=variables,
        settings=settings,
        cleanup=cleanup,
        context=context,
        metrics=metrics,
        sender=sender,
        workspace=workspace,
        languages=languages,
        language_choice=LanguageChoice(db, languages),
        routes=routes,
        dispatcher=dispatcher,
        courier=courier,
        jobs=jobs,
        hr_jobs=hr_jobs,
        team_jobs=team_jobs,
        directory=directory,
        copies=copies,
        days=days,
        recent=recent,
        calculator=calculator,
        explanations=explanations,
        bulk_totals=BulkTotals(context, calculator),
        demands=demands,
        rush=rush,
        known_days=known_days,
        recorder=Recorder(context, demands, Doubts(context.clock, known_days), punch_sender),
        punch_sender=punch_sender,
        endings=endings,
        requests=Requests(context, jobs),
        request_views=RequestViews(),
        job_runners=[jobs, team_jobs, hr_jobs],
        workers=[courier.worker],
    )


def _copies(context: Context, metrics: Metrics) -> Copies:
    odd_rows = Counter(
        "pontobot_odd_rows",
        "Rows that were repaired or skipped, counted at each reading",
        ["source", "fate"],
        registry=metrics.registry,
    )
    failing = metrics.gauge("pontobot_copy_failing_seconds", "How long a copy has failed", "copy")

    def count(source: str, repaired: int, skipped: int) -> None:
        odd_rows.labels(source, "repaired").inc(repaired)
        odd_rows.labels(source, "skipped").inc(skipped)

    def read_failures(tx: Tx) -> None:
        failing.clear()
        for name, failure in failures(tx).items():
            failing.labels(name).set(failure.lasted(tx.now).total_seconds())

    metrics.readings.append(read_failures)
    watch_odd_rows(context.secullum, count)
    copies = Copies(context, count)
    copies.add("Justificativas", partial(copy_justifications, context, copies))
    copies.add("Horarios", partial(copy_schedules, context))
    copies.add("Empresas", partial(copy_company_states, context))
    return copies
