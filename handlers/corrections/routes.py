"""`/ponto corrigir [dia]`."""

from datetime import date, datetime

import secullum
from handlers.corrections.form import (
    BY_TIME,
    DAY,
    FORM,
    KIND,
    REDRAW,
    TIME,
    Typed,
    correction_form,
    place_field,
)
from handlers.corrections.messages import medical_note
from handlers.corrections.problems import (
    DAY_PROBLEMS,
    changed_alert,
    problem_text,
    reason_error,
    unreadable_alert,
)
from handlers.kit.answers import Answer, FormErrors, say
from handlers.kit.call import Call
from handlers.kit.routes import Access, Routes
from handlers.punches.notices import OPEN_CORRECTION
from handlers.requests.views import RequestViews
from ponto.core.context import Clock
from ponto.core.errors import NotAllowedError
from ponto.corrections.model import CorrectionDetails
from ponto.corrections.plans import free_periods
from ponto.corrections.problems import CorrectionError, FormExpiredError, Problem
from ponto.corrections.reading import SECOND_LOOK_SECONDS, CardReader
from ponto.corrections.requests import CorrectionDraft, CorrectionRequests
from ponto.requests.model import Request
from ponto.rules.periods import read_day
from secullum import COLUMNS

_WORDS = ["corrigir", "correção", "ajustar", "ajuste", "correct", "fix"]
_FIELDS = {
    **dict.fromkeys(DAY_PROBLEMS, DAY),
    **dict.fromkeys((Problem.FUTURE_TIME, Problem.ALREADY_PUNCHED), TIME),
    **dict.fromkeys((Problem.TOO_EARLY, Problem.TOO_LATE), TIME),
    Problem.UNKNOWN_JUSTIFICATION: KIND,
}


class CorrectionRoutes:
    def __init__(
        self, corrections: CorrectionRequests, cards: CardReader, views: RequestViews, clock: Clock
    ) -> None:
        self._corrections = corrections
        self._cards = cards
        self._views = views
        self._clock = clock

    def register(self, routes: Routes) -> None:
        routes.explain(CorrectionError, lambda t, error: say(problem_text(t, error)))
        routes.explain(
            FormExpiredError, lambda t, _: say(t("This form has expired. Please open it again."))
        )
        routes.command(
            "correct",
            Access.EMPLOYEE,
            _WORDS,
            help=lambda t: t("`/ponto correct [day]` adds a missing punch or justifies a period"),
            opens_form=True,
        )(self._correct)
        routes.command("justify", Access.EMPLOYEE, ["justificar", "justify"], opens_form=True)(
            self._justify
        )
        routes.action(OPEN_CORRECTION, Access.EMPLOYEE, opens_form=True, is_query=True)(self._click)
        routes.action(REDRAW, Access.EMPLOYEE, is_query=True)(self._redraw)
        routes.form(FORM, Access.EMPLOYEE)(self._submit)

    async def _correct(self, call: Call) -> Answer:
        return correction_form(call.t, await self._open_typed_day(call), Typed())

    async def _justify(self, call: Call) -> Answer:
        return correction_form(call.t, await self._open_typed_day(call), Typed(justifying=True))

    async def _open_typed_day(self, call: Call) -> CorrectionDraft:
        if not call.value:
            return await self._corrections.open_latest(call.actor)
        day = read_day(call.value, self._clock.of(call.actor.employee).today())
        return await self._corrections.open_day(call.actor, day)

    async def _click(self, call: Call) -> Answer:
        """The button holds a day, the moment of a punch that failed, or nothing."""
        if not call.value:
            return await self._correct(call)
        try:
            at = datetime.fromisoformat(call.value).replace(second=0, microsecond=0, tzinfo=None)
        except ValueError:
            raise NotAllowedError from None
        if "T" not in call.value:
            draft = await self._corrections.open_day(call.actor, at.date())
            return correction_form(call.t, draft, Typed())
        draft = await self._corrections.open_at(call.actor, at)
        reason = call.t("My punch in Slack was not recorded at its time.").plain
        return correction_form(call.t, draft, Typed(at=at.time(), reason=reason))

    async def _redraw(self, call: Call) -> Answer:
        t, alert, day = call.t, None, call.form.date(DAY)
        token = call.body.get("view", {}).get("private_metadata", "")
        draft = await self._corrections.reopen(call.actor, token)
        try:
            if day and day != draft.shown.card.day:
                draft = await self._corrections.open_day(call.actor, day)
        except CorrectionError as error:
            alert = problem_text(t, error)
        except secullum.SecullumError:
            alert = unreadable_alert(t)
        return correction_form(t, draft, Typed.of(call.form), alert)

    async def _submit(self, call: Call) -> Answer:
        t, typed = call.t, Typed.of(call.form)
        draft = await self._corrections.reopen(call.actor, call.value)
        if errors := reason_error(t, typed.reason):
            return errors
        place = place_field(draft, justifying=typed.justifying)
        try:
            day, shown = call.form.date(DAY), draft.shown
            if shown.click and shown.is_unread and day == shown.card.day and not typed.justifying:
                placed = await self._corrections.place(call.actor, shown.click, SECOND_LOOK_SECONDS)
                if placed is None:
                    return FormErrors({DAY: unreadable_alert(t)})
                draft = placed
            elif outdated := await self._if_outdated(call, draft, day):
                return outdated
            if place not in call.form.values:  # sent before the other mode's fields were drawn
                return correction_form(t, draft, typed)
            request = await self._ask(call, draft, place, typed.reason or "")
        except CorrectionError as error:
            return FormErrors({_FIELDS.get(error.problem, place): problem_text(t, error)})
        if isinstance(request, FormErrors):
            return request
        details = CorrectionDetails.model_validate(request.details)
        return self._views.sent(t, request, medical_note(t, details))

    async def _if_outdated(self, call: Call, draft: CorrectionDraft, day: date | None) -> Answer:
        """The form again, if what it shows is not that day as it stands now."""
        t, shown = call.t, draft.shown.card
        if day is None:
            return FormErrors({DAY: t("Pick a date.")})
        click = draft.shown.click if day == shown.day else None
        if click is None:
            self._cards.check_day(call.actor.employee, day)
        card = await self._cards.glance(call.actor.employee, day)
        if day == shown.day and (card is None or card.cells == shown.cells):
            return None
        if card is None:
            return FormErrors({DAY: unreadable_alert(t)})
        if day == shown.day:
            alert = changed_alert(t)
        else:
            alert = t("Here is the day that you picked. Check it and send again.")
        fresh = await self._corrections.open_card(call.actor, card, click)
        return correction_form(t, fresh, Typed.of(call.form), alert)

    async def _ask(
        self, call: Call, draft: CorrectionDraft, place: str, reason: str
    ) -> Request | FormErrors:
        t, form, typed = call.t, call.form, Typed.of(call.form)
        if typed.justifying:
            free = free_periods(draft.shown.card.workday)
            groups = [group for group in free if str(group) in form.choices(place)]
            if not groups:
                raise CorrectionError(Problem.NO_FREE_PERIOD)
            return await self._corrections.ask_to_justify(
                call.actor, call.key, draft, groups, typed.code or "", reason
            )
        column = draft.column if form.choice(place) == BY_TIME else form.choice(place)
        if column is None or column not in COLUMNS:
            return FormErrors({place: t("Pick a column.")})
        if typed.at is None:
            return FormErrors({TIME: t("Pick a time.")})
        clock = typed.at.replace(second=0, microsecond=0, tzinfo=None)
        return await self._corrections.ask_for_punch(
            call.actor, call.key, draft, column, clock, reason
        )
