"""The ways into the form: `/ponto corrigir`, `justificar`, `desfazer`, and HR's `/ponto cartão`."""

from datetime import datetime

import secullum
from handlers.corrections import fields as names
from handlers.corrections.fields import HR_DESK, OWN_DESK
from handlers.corrections.form import day_form, empty_form
from handlers.corrections.messages import TASK_DONE, act_ordered, sent
from handlers.corrections.open_form import FormRoutes
from handlers.corrections.problems import alert_for, problem_text
from handlers.kit.answers import Answer, say
from handlers.kit.call import Call
from handlers.kit.mending import OPEN_CORRECTION
from handlers.kit.routes import Access, Routes
from handlers.kit.text import Text
from handlers.requests.views import RequestViews
from ponto.core.context import Clock
from ponto.core.errors import NotAllowedError
from ponto.corrections.drafts import Draft
from ponto.corrections.hr_acts import CardActs
from ponto.corrections.hr_tasks import EntryTasks
from ponto.corrections.model import CorrectionDetails
from ponto.corrections.moments import to_the_minute
from ponto.corrections.problems import CorrectionError, FormExpiredError
from ponto.corrections.reading import Drafts
from ponto.corrections.requests import CorrectionRequests
from ponto.corrections.suggestions import wish_of_click, wish_of_findings, wish_of_phrase
from ponto.people.viewing import NobodyInSightError
from ponto.rules.phrases import Intent, Phrase
from store.people.employees import Employee

OPEN_CARD = "card.open"


def register_own(
    routes: Routes, drafts: Drafts, requests: CorrectionRequests, views: RequestViews, clock: Clock
) -> None:
    routes.explain(CorrectionError, lambda t, error: say(problem_text(t, error)))
    routes.explain(
        FormExpiredError, lambda t, _: say(t("This form has expired. Please open it again."))
    )

    @routes.command(
        Intent.CORRECT,
        Access.EMPLOYEE,
        help=lambda t: t("`/ponto correct [day]` adds, disregards or moves punches, or justifies"),
        opens_form=True,
    )
    @routes.command(Intent.UNDO, Access.EMPLOYEE, opens_form=True)
    @routes.command(Intent.EXCUSE, Access.EMPLOYEE, opens_form=True)
    async def from_phrase(call: Call) -> Answer:
        draft = await drafts.open_for(call.actor, call.actor.employee, call.phrase, by_hr=False)
        wish = wish_of_phrase(draft, call.phrase)
        return day_form(call.t, OWN_DESK, draft, wish, alert=_only_one_day(call))

    @routes.action(OPEN_CORRECTION, Access.EMPLOYEE, opens_form=True, is_query=True)
    async def from_button(call: Call) -> Answer:
        """It holds a day, the moment of a punch that failed, or nothing."""
        if not call.value:
            return await from_phrase(call)
        try:
            at = to_the_minute(datetime.fromisoformat(call.value)).replace(tzinfo=None)
        except ValueError:
            raise NotAllowedError from None
        if "T" in call.value:
            draft = await drafts.open_at(call.actor, at)
            return day_form(call.t, OWN_DESK, draft, wish_of_click(draft, at))
        draft = await drafts.open(call.actor, call.actor.employee, at.date(), by_hr=False)
        fault = call.body["actions"][0]["action_id"].rpartition(":")[2]
        return day_form(call.t, OWN_DESK, draft, wish_of_findings(draft, fault))

    async def own_record(call: Call, _shown: Draft | None) -> Employee:
        return call.actor.employee

    async def ask(call: Call, employee: Employee, correction: CorrectionDetails) -> Answer:
        return sent(call.t, views, await requests.ask(call.actor, call.key, employee, correction))

    form = FormRoutes(OWN_DESK, drafts, clock, own_record, ask)
    routes.action(OWN_DESK.redraw, Access.EMPLOYEE, is_query=True)(form.redraw)
    routes.form(OWN_DESK.form, Access.EMPLOYEE)(form.submit)


def register_hr(
    routes: Routes, drafts: Drafts, acts: CardActs, tasks: EntryTasks, clock: Clock
) -> None:
    @routes.command(Intent.CARD, Access.HR, opens_form=True, reads_person=True)
    @routes.action(OPEN_CARD, Access.HR, opens_form=True, is_query=True)
    async def open_card(call: Call) -> Answer:
        t, phrase, person, alert = call.t, call.phrase, call.phrase.mentioned, None
        if phrase.is_about_another:
            try:
                employee = await acts.owner(call.actor, phrase)
                draft = await drafts.open_for(call.actor, employee, phrase, by_hr=True)
            except (CorrectionError, secullum.SecullumError) as error:
                alert = alert_for(t, error)
            except NobodyInSightError:
                alert = t("I cannot tell who {name} is in Secullum.", name=phrase.name)
            else:
                wish = wish_of_phrase(draft, phrase)
                return day_form(t, HR_DESK, draft, wish, person=person, alert=_only_one_day(call))
        day = phrase.day or clock.of(call.actor.linked).today()
        return empty_form(t, HR_DESK, person, day, alert)

    @routes.action(TASK_DONE, Access.HR)
    async def mark_done(call: Call) -> None:
        await tasks.mark_done(call.actor, call.id)  # every copy of the task is then rewritten

    async def picked_record(call: Call, shown: Draft | None) -> Employee:
        if shown and names.PERSON not in call.form.values:
            return await acts.owner(call.actor, Phrase(record=shown.employee.id))
        return await acts.owner(call.actor, Phrase(mentioned=call.form.user(names.PERSON)))

    async def order(call: Call, employee: Employee, correction: CorrectionDetails) -> Answer:
        await acts.order(call.actor, call.key, employee, correction)
        return act_ordered(call.t, correction)

    form = FormRoutes(HR_DESK, drafts, clock, picked_record, order)
    routes.action(HR_DESK.redraw, Access.HR)(form.redraw)
    routes.form(HR_DESK.form, Access.HR)(form.submit)


def _only_one_day(call: Call) -> Text | None:
    t, period = call.t, call.phrase.period
    if period is None or period.days == 1:
        return None
    return t("This form takes one day at a time. For several days away, use `/ponto leave`.")
