"""`/ponto rh`: a button for each of HR's tools."""

from handlers.corrections.routes import OPEN_CARD
from handlers.days.hr_tools import EXEMPT
from handlers.days.schedule_review import REVIEW_SCHEDULES
from handlers.kit.answers import Message
from handlers.kit.blocks import actions, button, note, section
from handlers.kit.call import Call
from handlers.kit.routes import Access, Routes
from handlers.leaves.hr_tools import CANCEL_LEAVE, FILE_LEAVE
from handlers.people.links import LINK, UNLINK
from handlers.people.unlinked import SHOW_UNLINKED
from handlers.people.welcome import WELCOME_EVERYONE
from handlers.team.managers import OPEN_MANAGERS
from handlers.team.settlement import SET_SETTLEMENT


def register(routes: Routes) -> None:
    @routes.command(
        "hr",
        Access.HR,
        help=lambda t: t("`/ponto hr` has HR's tools: leaves, time cards, links and managers"),
    )
    async def show_menu(call: Call) -> Message:
        t = call.t
        return Message(
            t("HR's tools"),
            [
                section(t("*Leaves and time cards*")),
                actions(
                    button(t("File a leave"), FILE_LEAVE),
                    button(t("Cancel a leave"), CANCEL_LEAVE),
                    button(t("Edit a time card"), OPEN_CARD),
                    button(t("Check the schedules"), REVIEW_SCHEDULES),
                    button(t("Hour bank settlement"), SET_SETTLEMENT),
                ),
                section(t("*People*")),
                actions(
                    button(t("Who is not linked"), SHOW_UNLINKED),
                    button(t("Link someone"), LINK),
                    button(t("Unlink someone"), UNLINK),
                    button(t("Set the managers"), OPEN_MANAGERS),
                    button(t("Exempt from hours"), EXEMPT),
                    button(t("Welcome everyone"), WELCOME_EVERYONE),
                ),
                note(t("What you change here is kept in the audit trail under your name.")),
            ],
        )
