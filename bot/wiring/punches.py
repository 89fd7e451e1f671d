"""Punching."""

from bot.metrics import show_habits
from bot.wiring.core import Core
from handlers.punches import hr_notices, notices
from handlers.punches.page import EvidencePage
from handlers.punches.routes import PunchRoutes
from ponto.punches.delays import DelayWatch
from ponto.punches.evidence_links import EvidenceLinks
from ponto.punches.verdicts import Verdicts
from ponto.punches.warnings import ReportLatePunches, report_late_punches
from store.punches import punches


def wire_punches(core: Core) -> None:
    context = core.context
    core.workers.append(core.punch_sender.worker)
    core.workers.append(Verdicts(context, core.endings, core.rush).worker)
    delays = DelayWatch(context, core.demands)
    core.jobs.every(delays.interval, "delays", delays.check)
    core.jobs.on(ReportLatePunches, report_late_punches)
    notices.register(core.courier, core.dispatcher.open_replies)
    core.courier.bad_news_ahead.append(punches.is_any_on_its_way)
    hr_notices.register(core.courier)
    links = EvidenceLinks(context, core.recorder)
    core.endings.listeners.append(links.tell_hr_if_unmet)
    PunchRoutes(core.recorder, links, core.known_days).register(core.routes)
    show_habits(core.metrics)
    if context.policy.public_url:
        core.pages.extend(EvidencePage(links, core.languages).routes())
