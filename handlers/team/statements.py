"""The two answers to a statement: "Conferi" and "Contestar"."""

from dataclasses import replace

from handlers.corrections.fields import OWN_DESK
from handlers.corrections.form import day_form
from handlers.kit.answers import Answer, FormErrors, say
from handlers.kit.call import Call
from handlers.kit.courier import Courier
from handlers.kit.routes import Access, Routes
from handlers.team import statement_views as views
from handlers.team.values import day_in, parts_of
from ponto.corrections.reading import Drafts
from ponto.corrections.suggestions import wish_of_findings
from ponto.team.answers import (
    CardNotComparedError,
    ContestNote,
    StatementAnswers,
    StatementOutdatedError,
)
from ponto.team.issuing import StatementsFailed
from ponto.team.statement import StatementNews


def register(routes: Routes, courier: Courier, answers: StatementAnswers, drafts: Drafts) -> None:
    courier.renders(StatementNews, views.statement_message)
    courier.renders(ContestNote, views.contest_note)
    courier.renders(StatementsFailed, views.statements_failed)
    routes.explain(
        StatementOutdatedError,
        lambda t, _: say(views.outdated(t), t("Nothing was recorded. Please answer the new one.")),
    )
    routes.explain(
        CardNotComparedError,
        lambda t, _: say(t("I could not read your whole card, so I recorded nothing. Try later.")),
    )

    @routes.action(views.CONFIRM, Access.EMPLOYEE, is_query=True)
    async def confirm(call: Call) -> Answer:
        news = await answers.confirm(call.actor, *_version(call))
        return replace(views.statement_message(call.t, news), replaces=True)

    @routes.action(views.CONTEST, Access.EMPLOYEE, opens_form=True)
    async def open_contest(call: Call) -> Answer:
        statement = await answers.shown(call.actor, *_version(call))
        return views.contest_form(call.t, statement, call.value)

    @routes.form(views.CONTEST, Access.EMPLOYEE, is_query=True)
    async def contest(call: Call) -> Answer:
        t, actor = call.t, call.actor
        chosen, note = call.form.choice(views.DAY), call.form.text(views.NOTE)
        if not (chosen or note):
            return FormErrors({views.NOTE: t("Choose a day to mend, write to HR, or both.")})
        day = day_in(chosen) if chosen else None
        await answers.contest(actor, call.key, *_version(call), day, note or "")
        if day is None:
            return say(t("I have sent your note to HR."))
        draft = await drafts.open(actor, actor.employee, day, by_hr=False)
        return day_form(t, OWN_DESK, draft, wish_of_findings(draft, ""))


def _version(call: Call) -> tuple[int, int]:
    """The statement's id and its version."""
    statement_id, version = (replace(call, value=it).id for it in parts_of(call.value, 2))
    return statement_id, version
