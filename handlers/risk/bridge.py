"""The bridge's texts: HR's messages, and the events that it opens."""

from datetime import date

from handlers.kit.answers import Message, say
from handlers.kit.blocks import button, clip
from handlers.kit.call import Call
from handlers.kit.courier import Courier
from handlers.kit.routes import Access, Routes
from handlers.kit.text import Text, Translator, join, mention
from ponto.risk.blocking import BlockDecidedError, Blocking, BlockObstacle, OffboardingNews
from ponto.risk.compliance import RepeatedBreach
from ponto.risk.offboarding import EventNotOpened
from ponto.risk.writing import BridgeRefused, Wording
from store.people.employees import Employee
from store.risk.offboardings import State

_BLOCK, _KEEP = "risk.block", "risk.keep"


def register_notices(courier: Courier) -> None:
    courier.renders(OffboardingNews, _offboarding)
    courier.renders(BridgeRefused, _refused)
    courier.renders(EventNotOpened, _not_opened)


def register_decisions(routes: Routes, blocking: Blocking) -> None:
    routes.explain(
        BlockDecidedError, lambda t, _: say(t("This block is no longer waiting for a decision."))
    )

    @routes.action(_BLOCK, Access.HR)
    async def block(call: Call) -> None:
        await blocking.decide(call.actor.slack_user, call.id, block=True)

    @routes.action(_KEEP, Access.HR)
    async def keep(call: Call) -> None:
        await blocking.decide(call.actor.slack_user, call.id, block=False)


def offboarding_event(t: Translator, employee: Employee, last_day: date) -> Wording:
    lines = [
        t(
            "{name} has left the company. Last day: {day}.",
            name=employee.name,
            day=t.date(last_day),
        ),
        employee.department and t("Department: {name}.", name=employee.department),
        t("Review and remove this person's access, and collect their equipment."),
    ]
    return Wording(t("Offboarding: {name}", name=employee.name).plain, join("\n", lines).plain)


def compliance_event(t: Translator, finding: RepeatedBreach) -> Wording:
    rules = {
        "short_break": t("Break shorter than the minimum (CLT art. 71)"),
        "short_rest": t("Under 11 hours of rest between two days (CLT art. 66)"),
        "long_overtime": t("Over 2 hours of overtime in a day (CLT art. 59)"),
    }
    title = t(
        "Repeated breaches of working time: {department}, {month}",
        department=finding.department or t("no department"),
        month=f"{finding.month:%m/%Y}",
    )
    lines = [
        t("What the time cards showed for the month when this event was opened:"),
        *(join(": ", [rules.get(rule, rule), str(n)]) for rule, n in finding.by_rule.items()),
        t("People concerned: {count}.", count=finding.people),
        t("A collective agreement may allow some of these cases."),
    ]
    return Wording(title.plain, join("\n", lines).plain)


def _offboarding(t: Translator, news: OffboardingNews) -> Message:
    choices = [
        button(t("Approve"), _BLOCK, news.id, style="primary"),
        button(t("Refuse"), _KEEP, news.id),
    ]
    message = say(
        t("*Offboarding: {name}* (last day {day})", name=news.name, day=t.date(news.last_day)),
        news.event_code and t("Event in Risk Manager: {code}.", code=news.event_code),
        _state(t, news),
        buttons=choices if news.state == State.PENDING else (),
    )
    # The summary shows on lock screens, so it does not name who was dismissed.
    return Message(t("An offboarding in Risk Manager"), message.blocks)


def _state(t: Translator, news: OffboardingNews) -> Text:
    user, who = news.person_name, mention(news.decided_by or "")
    match news.state:
        case State.PENDING:
            return t(
                "Block *{user}* in Risk Manager? Nobody else there has the e-mail {email}.",
                user=user,
                email=news.email,
            )
        case State.APPROVED:
            return t("{who} approved the block. I am sending it to Risk Manager.", who=who)
        case State.BLOCKED:
            return t(":lock: *{user}* is blocked, as {who} approved.", user=user, who=who)
        case State.KEPT:
            return t("{who} refused the block: *{user}* keeps the access.", user=user, who=who)
        case State.WITHDRAWN:
            return t(
                "The dismissal was withdrawn or put off in Secullum. I will do nothing more; "
                "an event or a block already made must be undone in Risk Manager."
            )
    approval = t("{who} approved the block.", who=who) if news.decided_by else None
    return join(" ", [approval, news.obstacle and _obstacle(t, news.obstacle, news.email)])


def _obstacle(t: Translator, obstacle: BlockObstacle, email: str | None) -> Text:
    if obstacle is BlockObstacle.ALREADY_BLOCKED:
        return t("Their Risk Manager user was already blocked.")
    if obstacle is BlockObstacle.NO_LOGIN:
        return t("They have no login in Risk Manager, so there is nothing to block.")
    if obstacle is BlockObstacle.GAVE_UP:
        return t(
            ":warning: *I gave up after a day of trying,* and cannot tell whether they are "
            "blocked. Please check their access in Risk Manager."
        )
    causes = {
        BlockObstacle.NO_EMAIL: t("Secullum has no e-mail for this person"),
        BlockObstacle.NO_MATCH: t("nobody in Risk Manager has the e-mail {email}", email=email),
        BlockObstacle.SEVERAL: t(
            "several people in Risk Manager have the e-mail {email}", email=email
        ),
        BlockObstacle.EMAIL_IN_USE: t(
            "an active employee also has the e-mail {email}", email=email
        ),
        BlockObstacle.OTHER_PERSON: t("the e-mail {email} now leads to another user", email=email),
        BlockObstacle.WORKS_ON: t("this person has an active record in Secullum again"),
        BlockObstacle.REFUSED: t("Risk Manager refused this app's request"),
        BlockObstacle.STILL_ACTIVE: t(
            "Risk Manager took the request, but the user is still active"
        ),
    }
    return t(
        ":warning: *I have blocked nobody:* {cause}. Please check their access in Risk Manager.",
        cause=causes[obstacle],
    )


def _refused(t: Translator, notice: BridgeRefused) -> Message:
    return say(
        t(":warning: Risk Manager is refusing my work on offboarding or compliance."),
        t("Its reason: {reason}", reason=clip(notice.reason, 500)),
        t("Ask its administrator to check this app's registration. I will keep trying."),
    )


def _not_opened(t: Translator, notice: EventNotOpened) -> Message:
    message = say(
        t(":warning: I gave up on opening the offboarding event of *{name}*.", name=notice.name),
        t("Look for it in Risk Manager, and open it by hand if it is not there."),
    )
    return Message(t("An offboarding in Risk Manager"), message.blocks)
