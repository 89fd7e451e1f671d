"""HR says who keeps no hours, and hears of a schedule that looks unlawful."""

from handlers.kit.answers import Answer, Message, Modal, say
from handlers.kit.blocks import checkboxes, field, section
from handlers.kit.call import Call
from handlers.kit.courier import Courier
from handlers.kit.routes import Access, Routes
from handlers.kit.text import Text, Translator, bold
from handlers.people.picker import Picker, Tool, describe
from ponto.core.context import Context
from ponto.days.exemptions import Exemptions, Reach, set_exemptions
from ponto.days.schedule_advice import ScheduleAdvice, ScheduleFlaw
from ponto.people.search import Among, chosen
from store.core.transaction import Tx
from store.people.employees import Employee

EXEMPT = "hr.exempt"
_REACH = "reach"


def register(routes: Routes, courier: Courier, picker: Picker, context: Context) -> None:
    courier.renders(ScheduleAdvice, _advice)

    async def open_form(call: Call, employee_id: int) -> Answer:
        def read(tx: Tx) -> tuple[Employee, set[Reach]]:
            employee = chosen(tx, employee_id)
            return employee, Exemptions(tx).of(employee)

        return _form(call.t, *await context.db.read(read))

    picker.add(EXEMPT, Tool(lambda t: t("Keeps no hours"), Among.EVERYONE, open_form))

    @routes.form(EXEMPT, Access.HR)
    async def save(call: Call) -> Answer:
        t, wanted = call.t, [it for it in Reach if it in call.form.choices(_REACH)]
        employee = await context.db.write(
            lambda tx: set_exemptions(tx, context, call.actor, call.id, wanted)
        )
        if not wanted:
            return say(t(":white_check_mark: {name} keeps hours as usual.", name=employee.name))
        labels = _labels(t, employee)
        return say(
            t(":white_check_mark: No reminders, warnings or lines in the closing for:"),
            *(labels[reach] for reach in wanted if reach in labels),
        )


def _form(t: Translator, employee: Employee, exempt: set[Reach]) -> Modal:
    blocks = [
        section(
            bold(describe(t, employee)),
            t(
                "Whoever keeps no hours (CLT art. 62) gets no reminders and is left out of the "
                "closing. They can still punch."
            ),
        ),
        field(
            _REACH,
            t("Who keeps no hours"),
            checkboxes(list(_labels(t, employee).items()), exempt),
            optional=True,
        ),
    ]
    return Modal(t("Keeps no hours"), blocks, t("Cancel"), EXEMPT, t("Save"), str(employee.id))


def _labels(t: Translator, employee: Employee) -> dict[Reach, Text]:
    labels = {Reach.PERSON: t("Only {name}", name=employee.name)}
    if employee.department:
        labels[Reach.DEPARTMENT] = t("Everyone in {department}", department=employee.department)
    if employee.role:
        labels[Reach.ROLE] = t("Everyone who is {role}", role=employee.role)
    return labels


def _advice(t: Translator, advice: ScheduleAdvice) -> Message:
    flaws = {
        ScheduleFlaw.SHORT_BREAK: t("It plans a shorter break than CLT art. 71 asks for, or none."),
        ScheduleFlaw.LONG_DAY: t("It plans over ten hours in a day (CLT art. 59)."),
    }
    return say(
        t.plural(
            ":information_source: Check the schedule *{name}* (no. {number}), which {n} person is"
            " on.",
            ":information_source: Check the schedule *{name}* (no. {number}), which {n} people "
            "are on.",
            advice.people,
            name=advice.schedule or "-",
            number=advice.number,
        ),
        *(flaws[flaw] for flaw in advice.flaws),
        t("An internship or a collective agreement may allow it. I warn nobody for keeping it."),
    )
