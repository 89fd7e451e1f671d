"""`/ponto cartão [@pessoa] [dia]`, for HR."""

import secullum
from handlers.corrections.form import DAY, REASON
from handlers.corrections.hr_views import (
    FORM,
    PERSON,
    REDRAW,
    OpenCard,
    Picked,
    act_fields,
    act_ordered,
    act_outcome,
    card_form,
)
from handlers.corrections.problems import (
    DAY_PROBLEMS,
    changed_alert,
    problem_text,
    reason_error,
    unreadable_alert,
)
from handlers.kit.answers import Answer, FormErrors, Modal
from handlers.kit.call import Call
from handlers.kit.courier import Courier
from handlers.kit.routes import Access, Routes
from handlers.kit.text import Text
from ponto.core.context import Clock
from ponto.corrections.card import EditableDay
from ponto.corrections.hr_acts import CardActOutcome, CardActs
from ponto.corrections.problems import CorrectionError, Problem
from ponto.corrections.reading import CardReader, Shown
from ponto.rules.periods import read_day
from store.people.employees import Employee

OPEN_CARD = "card.open"


class CardActRoutes:
    def __init__(self, acts: CardActs, cards: CardReader, clock: Clock) -> None:
        self._acts = acts
        self._cards = cards
        self._clock = clock

    def register(self, routes: Routes, courier: Courier) -> None:
        courier.renders(CardActOutcome, act_outcome)
        routes.command("card", Access.HR, ["cartão", "card"], opens_form=True)(self._command)
        routes.action(OPEN_CARD, Access.HR, opens_form=True, is_query=True)(self._click)
        routes.action(REDRAW, Access.HR)(self._redraw)
        routes.form(FORM, Access.HR)(self._submit)

    async def _command(self, call: Call) -> Answer:
        today = self._clock.of(call.actor.linked).today()
        day = read_day(call.value, today) if call.value else today
        return await self._show(call, Picked(call.phrase.mentioned, day))

    async def _click(self, call: Call) -> Answer:
        return await self._show(call, Picked(None, self._clock.of(call.actor.linked).today()))

    async def _redraw(self, call: Call) -> Answer:
        return await self._show(call, self._picked(call))

    def _picked(self, call: Call) -> Picked:
        form = call.form
        return Picked(
            form.user(PERSON),
            form.date(DAY) or self._clock.of(call.actor.linked).today(),
            form.text(REASON),
        )

    async def _show(self, call: Call, picked: Picked) -> Modal:
        t = call.t
        if picked.person is None:
            return card_form(t, picked, None)
        try:
            employee = await self._owner(call, picked)
            card = await self._cards.read(employee, picked.day)
        except CorrectionError as error:
            return card_form(t, picked, None, problem_text(t, error))
        except secullum.SecullumError:
            return card_form(t, picked, None, unreadable_alert(t))
        return await self._form(call, picked, employee, card)

    async def _owner(self, call: Call, picked: Picked) -> Employee:
        employee = await self._acts.owner(call.actor, picked.person or "")
        self._cards.check_day(employee, picked.day)
        return employee

    async def _form(
        self,
        call: Call,
        picked: Picked,
        employee: Employee,
        card: EditableDay,
        alert: Text | None = None,
    ) -> Modal:
        shown = await self._cards.show(call.actor, employee, card)
        opened = OpenCard(
            shown, self._acts.destinations(shown), self._cards.is_closed(employee, card.day)
        )
        return card_form(call.t, picked, opened, alert)

    async def _submit(self, call: Call) -> Answer:
        t, picked = call.t, self._picked(call)
        try:
            employee = await self._owner(call, picked)
        except CorrectionError as error:
            name = DAY if error.problem in DAY_PROBLEMS else PERSON
            return FormErrors({name: problem_text(t, error)})
        shown = await self._cards.recall(call.actor, call.value) if call.value else None
        card = await self._cards.glance(employee, picked.day)
        if shown is None or (shown.employee.id, shown.card.day) != (employee.id, picked.day):
            if card is None:
                return FormErrors({DAY: unreadable_alert(t)})
            return await self._form(call, picked, employee, card)
        if card is not None and card.cells != shown.card.cells:
            return await self._form(call, picked, employee, card, changed_alert(t))
        if not shown.card.workday.punches:
            return FormErrors({DAY: t("No punches on this day.")})
        return reason_error(t, picked.reason) or await self._order(call, shown, picked.reason or "")

    async def _order(self, call: Call, shown: Shown, reason: str) -> Answer:
        t, form = call.t, call.form
        punch, destination = act_fields(shown)
        offered = {str(it): it for it in self._acts.destinations(shown)}
        chosen = form.choice(destination) or ""
        if chosen not in offered:
            return FormErrors({destination: t("Pick one of the options.")})
        try:
            act = await self._acts.order(
                call.actor, call.key, shown, form.choice(punch) or "", offered[chosen], reason
            )
        except CorrectionError as error:
            name = punch if error.problem is Problem.NO_PUNCH else destination
            return FormErrors({name: problem_text(t, error)})
        return act_ordered(t, act)
