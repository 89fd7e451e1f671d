"""`/ponto gestores`: HR chooses a department's managers."""

from collections.abc import Sequence

from handlers.kit.answers import Answer, FormErrors, Modal, say
from handlers.kit.blocks import Block, Element, field, menu, note, section, sections
from handlers.kit.call import Call
from handlers.kit.routes import Access, Routes
from handlers.kit.text import Text, Translator, bold, join, mention, some_names
from ponto.team.departments import (
    MOST_MANAGERS,
    CannotManageError,
    Department,
    Departments,
    ManagerCoverage,
    UnknownDepartmentError,
)

OPEN_MANAGERS = "managers.open"
_PICK, _SAVE = "managers.pick", "managers.save"
_DEPARTMENT, _MANAGERS = "department", "managers"
_MOST_LISTED = 50


def register(routes: Routes, departments: Departments) -> None:
    routes.explain(
        UnknownDepartmentError, lambda t, _: say(t("That department no longer has anybody in it."))
    )

    @routes.command("managers", Access.HR, opens_form=True)
    @routes.action(OPEN_MANAGERS, Access.HR, opens_form=True, is_query=True)
    async def open_form(call: Call) -> Answer:
        t = call.t
        if known := await departments.all():
            return _department_form(t, known)
        return say(t("I know of no department yet. They come from the staff list in Secullum."))

    @routes.form(_PICK, Access.HR)
    async def pick(call: Call) -> Answer:
        coverage = await departments.coverage(call.form.choice(_DEPARTMENT) or "")
        return _managers_form(call.t, coverage)

    @routes.form(_SAVE, Access.HR)
    async def save(call: Call) -> Answer:
        t, users = call.t, call.form.users(_MANAGERS)
        if len(users) > MOST_MANAGERS:
            return FormErrors({_MANAGERS: t("Pick at most {limit} people.", limit=MOST_MANAGERS)})
        try:
            coverage = await departments.choose(call.actor, call.value, users)
        except CannotManageError as error:
            problem = t("{name} is not linked to an active employee in Secullum.", name=error.name)
            return FormErrors({_MANAGERS: problem})
        return say(
            t(":white_check_mark: Saved for *{department}*.", department=coverage.department.name),
            *_coverage_lines(t, coverage),
            t("Requests that are waiting go to whoever decides them now."),
        )


def _department_form(t: Translator, departments: Sequence[Department]) -> Modal:
    blocks: list[Block] = [
        section(
            t(
                "Managers come from Secullum's structures. Whoever you choose for a department "
                "takes their place there. Requests from people with no manager go to HR."
            )
        ),
        field(_DEPARTMENT, t("Department"), menu([(it.id, it.name) for it in departments])),
    ]
    if chosen := [it for it in departments if it.chosen]:
        lines = [join(": ", [it.name, _people(t, it.chosen)]) for it in chosen[:_MOST_LISTED]]
        blocks += sections([t("*Chosen by HR*"), *lines])
        if more := chosen[_MOST_LISTED:]:
            blocks.append(note(some_names(t, [it.name for it in more])))
    return Modal(t("Managers"), blocks, close=t("Cancel"), form=_PICK, submit=t("Continue"))


def _managers_form(t: Translator, coverage: ManagerCoverage) -> Modal:
    department = coverage.department
    blocks = [
        section(bold(department.name), *_coverage_lines(t, coverage)),
        field(
            _MANAGERS,
            t("Managers"),
            _people_picker(department.chosen),
            hint=t(
                "They decide leaves and corrections, and see the team's day and closing. "
                "Leave it empty to follow Secullum's structures."
            ),
            optional=True,
        ),
    ]
    return Modal(
        t("Managers"), blocks, close=t("Cancel"), form=_SAVE, submit=t("Save"), state=department.id
    )


def _coverage_lines(t: Translator, coverage: ManagerCoverage) -> list[Text]:
    if not coverage.managers:
        return [t("It has no manager, so its requests go to HR.")]
    names = _people(t, coverage.managers)
    lines = [
        t("Managers, chosen by HR: {names}", names=names)
        if coverage.department.chosen
        else t("Managers, from Secullum's structures: {names}", names=names)
    ]
    if coverage.left_to_hr:
        lines.append(
            t(
                "People with no manager, whose requests go to HR: {n} of {total}.",
                n=coverage.left_to_hr,
                total=coverage.people,
            )
        )
    return lines


def _people(t: Translator, users: Sequence[str]) -> Text:
    return some_names(t, [mention(user) for user in users])


def _people_picker(initial: list[str]) -> Element:
    element = {"type": "multi_users_select", "max_selected_items": MOST_MANAGERS}
    return element | ({"initial_users": initial} if initial else {})
