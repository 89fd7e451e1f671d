"""An open form, from one redraw to the next until it is sent. It is the same for HR."""

from collections.abc import Awaitable, Callable
from dataclasses import dataclass, replace
from datetime import date

import secullum
from handlers.corrections import fields as names
from handlers.corrections.fields import Desk, is_drawn, wish_in
from handlers.corrections.form import day_form, empty_form
from handlers.corrections.problems import alert_for, form_error, unreadable_alert
from handlers.corrections.reasons import reason_of
from handlers.kit.answers import Answer, FormErrors, Modal
from handlers.kit.call import Call
from handlers.kit.text import Text
from ponto.core.context import Clock
from ponto.corrections.drafts import Draft, Remedy, Wish, correction_of
from ponto.corrections.model import LONGEST_REASON, CorrectionDetails
from ponto.corrections.problems import CorrectionError, FormExpiredError
from ponto.corrections.reading import Drafts, has_changed
from ponto.corrections.suggestions import completed, on_another_day
from store.people.employees import Employee


@dataclass(frozen=True)
class FormRoutes:
    desk: Desk
    drafts: Drafts
    clock: Clock
    whose: Callable[[Call, Draft | None], Awaitable[Employee]]
    """The person whose day the form is about, if this actor may mend it."""
    send: Callable[[Call, Employee, CorrectionDetails], Awaitable[Answer]]

    async def redraw(self, call: Call) -> Answer:
        t, day = call.t, self._day(call)
        draft = await self._shown(call, call.body.get("view", {}).get("private_metadata", ""))
        wish = wish_in(call.form, draft) if draft else Wish()
        has_picker = self.desk.is_hr and (draft is None or names.PERSON in call.form.values)
        if has_picker and not call.form.user(names.PERSON):
            return empty_form(t, self.desk, None, day, None)
        try:
            employee = await self.whose(call, draft)
            if draft is None or (draft.employee.id, draft.date) != (employee.id, day):
                draft = await self.drafts.open(call.actor, employee, day, by_hr=self.desk.is_hr)
                return self._form(call, draft, on_another_day(draft, wish))
        except (CorrectionError, secullum.SecullumError) as error:
            alert = alert_for(t, error)
            if draft is None or has_picker:
                return empty_form(t, self.desk, call.form.user(names.PERSON), day, alert)
            return self._form(call, draft, wish, alert)
        if any(it.get("action_id") == self.desk.one_more for it in call.body.get("actions", ())):
            wish = replace(wish, times=(*wish.times, None))
        return self._form(call, draft, completed(draft, wish))

    async def submit(self, call: Call) -> Answer:
        t, day = call.t, self._day(call)
        shown = await self._shown(call, call.value)
        wish = wish_in(call.form, shown) if shown else Wish()
        try:
            employee = await self.whose(call, shown)
            fresh = await self.drafts.glance(call.actor, employee, day, by_hr=self.desk.is_hr)
            if shown is None or (shown.employee.id, shown.date) != (employee.id, day):
                if fresh is None:
                    return FormErrors({names.DAY: unreadable_alert(t)})
                alert = t("Here is the day that you picked. Check it and send again.")
                return self._form(
                    call, fresh, on_another_day(fresh, wish), alert if shown else None
                )
            if fresh is None and not shown.is_read:
                return FormErrors({names.DAY: unreadable_alert(t)})
            if fresh and shown.is_read and has_changed(shown, fresh):
                alert = t("This day changed while the form was open. Check it and send again.")
                return self._form(call, fresh, on_another_day(fresh, wish), alert)
            return await self._send(call, fresh or shown, wish)
        except CorrectionError as error:
            return form_error(t, call.form, error)

    async def _send(self, call: Call, draft: Draft, wish: Wish) -> Answer:
        t, reason = call.t, reason_of(call.t, wish)
        if not draft.remedies:
            return FormErrors({names.DAY: t("There is nothing to correct or justify on this day.")})
        if not is_drawn(call.form, wish):
            return self._form(call, draft, completed(draft, wish))
        if wish.remedies - {Remedy.ADD} and all(clock is None for clock in wish.times):
            wish = replace(wish, remedies=wish.remedies - {Remedy.ADD})
        correction = correction_of(draft, wish, reason)
        if not reason:
            return FormErrors({names.REASON: t("Say what happened.")})
        if len(reason) > LONGEST_REASON:
            too_long = t("Write between 1 and {limit} characters.", limit=LONGEST_REASON)
            return FormErrors({names.REASON: too_long})
        return await self.send(call, draft.employee, correction)

    async def _shown(self, call: Call, token: str) -> Draft | None:
        """None until HR has picked somebody."""
        if self.desk.is_hr and not token:
            return None
        draft = await self.drafts.reopen(call.actor, token, by_hr=self.desk.is_hr)
        if not self.desk.is_hr and draft.employee.id != call.actor.employee.id:
            raise FormExpiredError
        return draft

    def _day(self, call: Call) -> date:
        return call.form.date(names.DAY) or self.clock.of(call.actor.linked).today()

    def _form(self, call: Call, draft: Draft, wish: Wish, alert: Text | None = None) -> Modal:
        person = call.form.user(names.PERSON)
        return day_form(call.t, self.desk, draft, wish, person=person, alert=alert)
