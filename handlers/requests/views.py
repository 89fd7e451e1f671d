"""How a request looks to its requester and to its approvers, whatever its kind."""

import logging
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from handlers.kit.answers import Message, Modal, say
from handlers.kit.blocks import (
    Block,
    Element,
    actions,
    button,
    field,
    free_text,
    note,
    section,
    text_input,
)
from handlers.kit.text import Text, Translator, Words, bold, capitalised, join, mention, some_names
from ponto.requests.flow import LONGEST_REFUSAL
from ponto.requests.model import OUTCOME_UNKNOWN, Details, Request, TeamAbsences
from store.requests.requests import RequestState

log = logging.getLogger(__name__)
D = TypeVar("D", bound=Details)

APPROVE = "request.approve"
REFUSE = "request.refuse"
WITHDRAW = "request.withdraw"
REASON = "reason"
_MOST_APPROVERS = 3


@dataclass(frozen=True)
class KindView(Generic[D]):
    """The texts of one kind of request."""

    details: type[D]
    # A noun phrase with nothing private in it: it reaches notifications and lock screens.
    title: Callable[[Translator, D], Text]
    for_approver: Callable[[Translator, Request, D], list[Block]]
    when_filed: Callable[[Translator, D], Text]
    when_failed: Callable[[Translator, D, str], Text]
    # For a kind with several writes: what was written before it failed.
    what_stands: Callable[[Translator, D], list[Block]] = lambda _t, _details: []
    # A shorter `for_approver`, title included, for where many are listed. It omits no warning.
    in_a_list: Callable[[Translator, Request, D], list[Block]] | None = None
    more_buttons: Callable[[Translator, Request, D], list[Element]] = lambda _t, _request, _its: []


class RequestViews:
    def __init__(self) -> None:
        self._kinds: dict[str, KindView[Any]] = {}

    def add_kind(self, view: KindView[D]) -> None:
        self._kinds[view.details.kind] = view

    def _open(self, request: Request) -> tuple[KindView[Any], Details]:
        kind = self._kinds[request.kind]
        return kind, kind.details.model_validate(request.details)

    def title(self, t: Translator, request: Request) -> Text:
        """The title, or a placeholder, so that one unreadable request breaks no list."""
        try:
            kind, details = self._open(request)
        except (KeyError, ValueError):
            log.exception("could not read a request", extra={"request": request.id})
            return t("a request that I cannot display")
        return kind.title(t, details)

    def to_decide(self, t: Translator, request: Request) -> Message:
        headline = t(
            ":inbox_tray: Request from {person}: *{title}*",
            person=requester(request),
            title=self.title(t, request),
        )
        return self._for_approver(t, request, headline)

    def reminder(self, t: Translator, request: Request) -> Message:
        headline = t(
            ":bell: Reminder of the request from {person}: *{title}*",
            person=requester(request),
            title=self.title(t, request),
        )
        return self._for_approver(t, request, headline)

    def in_a_list(self, t: Translator, request: Request) -> list[Block] | None:
        """All that a decision needs, under the person's name. None if it cannot be read."""
        try:
            kind, details = self._open(request)
        except (KeyError, ValueError):
            return None
        if kind.in_a_list:
            blocks = kind.in_a_list(t, request, details)
        else:
            title = section(bold(capitalised(kind.title(t, details))))
            blocks = [title, *kind.for_approver(t, request, details)]
        return [*blocks, *_circumstances(t, request)]

    def decision_buttons(self, t: Translator, request: Request) -> list[Element]:
        kind, details = self._open(request)
        return [
            button(t("Approve"), APPROVE, request.id, style="primary"),
            button(t("Refuse"), REFUSE, request.id, style="danger"),
            *kind.more_buttons(t, request, details),
        ]

    def passed_on(self, t: Translator, request: Request) -> Message:
        return say(self.about(t, request), state_label(t, request))

    def about(self, t: Translator, request: Request) -> Text:
        return t(
            "Request from {person}: *{title}*",
            person=requester(request),
            title=self.title(t, request),
        )

    def _for_approver(self, t: Translator, request: Request, headline: Text) -> Message:
        kind, details = self._open(request)
        blocks = [section(headline), *kind.for_approver(t, request, details)]
        if request.state == RequestState.PENDING:
            buttons = actions(*self.decision_buttons(t, request))
            return Message(headline, [*blocks, *_circumstances(t, request), buttons])
        return Message(headline, [*blocks, note(state_label(t, request)), *_reason(t, request)])

    def outcome(self, t: Translator, request: Request) -> Message:
        """The requester's message. Only that of a filed request says "aprovado"."""
        kind, details = self._open(request)
        title = kind.title(t, details)
        by = mention(request.decided_by or "")
        if request.state == RequestState.FILED:
            approved = t(
                ":white_check_mark: Your request (*{title}*) was approved by {person}.",
                title=title,
                person=by,
            )
            return say(approved, kind.when_filed(t, details))
        if request.state == RequestState.APPROVED:
            return say(
                t(
                    ":hourglass_flowing_sand: Your request (*{title}*) has the go-ahead.",
                    title=title,
                ),
                t("Secullum is not answering; I will tell you when it is written there."),
            )
        if request.state == RequestState.REFUSED:
            headline = t(
                ":x: Your request (*{title}*) was refused by {person}.", title=title, person=by
            )
            return Message(headline, [section(headline), *_reason(t, request)])
        headline = t(":warning: Your request (*{title}*) could not be completed.", title=title)
        if request.failure == OUTCOME_UNKNOWN:
            why = t("I cannot tell whether Secullum has it. Please ask HR to check.")
        else:
            why = kind.when_failed(t, details, request.failure or "")
        stands = self.what_stands(t, request)
        return Message(headline, [section(headline, why), *stands, *_reason(t, request)])

    def what_stands(self, t: Translator, request: Request) -> list[Block]:
        if request.state != RequestState.FAILED:
            return []
        kind, details = self._open(request)
        return kind.what_stands(t, details)

    def sent(self, t: Translator, request: Request, *extra: Text | None) -> Message:
        return say(
            t(":outbox_tray: Request sent: *{title}*.", title=self.title(t, request)),
            state_label(t, request) if request.awaits else None,
            t("I will DM you the decision. Until then it is in `/ponto pending`."),
            *extra,
            buttons=[withdraw_button(t, request)],
        )

    def line(self, t: Translator, request: Request) -> Block:
        """One line in the requester's own list."""
        can_withdraw = request.state == RequestState.PENDING or request.is_waiting
        return section(
            join(" · ", [self.title(t, request), state_label(t, request)]),
            _reason_text(t, request),
            accessory=withdraw_button(t, request) if can_withdraw else None,
        )

    def refusal_form(self, t: Translator, request: Request) -> Modal:
        reason = field(
            REASON,
            t("Reason"),
            text_input(LONGEST_REFUSAL, multiline=True),
            hint=t("The person will read this."),
        )
        return Modal(
            t("Refuse the request"),
            [section(self.about(t, request)), reason],
            close=t("Cancel"),
            form=REFUSE,
            submit=t("Refuse"),
            state=str(request.id),
        )


def requester(request: Request) -> Words:
    return mention(request.requester) if request.has_account else request.employee_name or ""


def withdraw_button(t: Translator, request: Request) -> Element:
    return button(t("Cancel request"), WITHDRAW, request.id)


def state_label(t: Translator, request: Request) -> Text:
    by = mention(request.decided_by or "")
    if request.is_waiting:
        return t(":white_check_mark: approved by {person}, to be written on the day", person=by)
    return {
        RequestState.PENDING: _waiting(t, request),
        RequestState.APPROVED: t(
            ":hourglass_flowing_sand: approved by {person}, being written", person=by
        ),
        RequestState.FILED: t(":white_check_mark: approved by {person}", person=by),
        RequestState.FAILED: t(":warning: could not be completed after {person} agreed", person=by),
        RequestState.REFUSED: t(":x: refused by {person}", person=by),
        RequestState.WITHDRAWN: t(":leftwards_arrow_with_hook: cancelled"),
    }[request.state]


def approver_names(t: Translator, users: Sequence[str]) -> Text:
    return some_names(t, [mention(user) for user in users[:_MOST_APPROVERS]], len(users))


def _waiting(t: Translator, request: Request) -> Text:
    if not request.awaits:
        return t(":hourglass_flowing_sand: waiting for a decision")
    names = approver_names(t, request.awaits)
    return t(":hourglass_flowing_sand: waiting for {names}", names=names)


def _circumstances(t: Translator, request: Request) -> list[Block]:
    away = request.away_managers
    remarks = [
        t("Manager away: {names}.", names=approver_names(t, away)) if away else None,
        t("This request has waited too long, so it is with HR.") if request.is_escalated else None,
    ]
    absences = [_absences(t, request.absences)] if request.absences else []
    return [*absences, *([note(*remarks)] if any(remarks) else [])]


def _absences(t: Translator, absences: TeamAbsences) -> Block:
    lines = []
    if absences.away:
        lines.append(t("*Also away on those days:* {names}", names=some_names(t, absences.away)))
    if absences.asking:
        names = some_names(t, absences.asking)
        lines.append(t("*Also asking to be away on those days:* {names}", names=names))
    if not absences.is_complete:
        lines.append(t("Secullum did not answer, so I could not check all the team's absences."))
    return section(*lines) if lines else note(t("Nobody else in the team is away on those days."))


def _reason(t: Translator, request: Request) -> list[Block]:
    text = _reason_text(t, request)
    return [free_text(text)] if text else []


def _reason_text(t: Translator, request: Request) -> Text | None:
    """The approver's, or Secullum's. The requester's own is in the details."""
    if not request.reason:
        return None
    if request.state == RequestState.FAILED:
        return t("Secullum's reason: {reason}", reason=request.reason)
    return t("Reason: {reason}", reason=request.reason)
