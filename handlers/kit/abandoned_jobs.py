"""The message for a background job that the bot has given up."""

from handlers.kit.answers import Message, say
from handlers.kit.courier import Courier
from handlers.kit.text import Translator
from ponto.core.jobs import JobAbandoned


def register(courier: Courier) -> None:
    courier.renders(JobAbandoned, _abandoned)


def _abandoned(t: Translator, notice: JobAbandoned) -> Message:
    tasks = {
        "request.file": t("writing an approved request to Secullum"),
        "card.act": t("changing a time card in Secullum"),
        "closing.mail": t("sending people what is missing for the closing"),
        "totals.bank_statement": t("fetching your hour bank month by month"),
        "bank.warn": t("warning people that the hour bank is about to settle"),
        "welcome.everyone": t("sending the welcome message to everyone"),
        "risk.change": t("updating an event in Risk Manager"),
        "risk.offboarding_event": t("opening a dismissal's event in Risk Manager"),
        "risk.find_user": t("finding a dismissed person's user in Risk Manager"),
        "risk.block_user": t("blocking a dismissed person's user in Risk Manager"),
        "risk.count_breaches": t("counting breaches of the working-time rules"),
        "risk.compliance_event": t("opening a compliance event in Risk Manager"),
    }
    task = tasks.get(notice.job) or t("a background task ({name})", name=notice.job)
    return say(
        t(":warning: After many tries I have given up on this: {task}.", task=task),
        t("Part of it may have been done. Please check, and ask again if it is still needed."),
        t("If it happens again, tell HR.")
        if notice.is_theirs
        else t(
            "Whoever runs the bot will find the cause in its log, under `{name}`.", name=notice.job
        ),
    )
