"""`/ponto ajuda`: a line for each command that this person can use."""

from handlers.kit.answers import Message
from handlers.kit.blocks import note, section
from handlers.kit.call import Call
from handlers.kit.routes import PONTO, Access, Routes


def register(routes: Routes) -> None:
    @routes.command("help", Access.ANYONE, ["ajuda", "help", "?", "comandos", "commands", "menu"])
    async def show_help(call: Call) -> Message:
        t = call.t
        lines = [
            command.help(t)
            for command in routes.commands[PONTO].values()
            if command.help and command.route.access.is_meant_for(call.actor)
        ]
        title = t("*What I can do*")
        periods = t(
            "Periods: `yesterday`, `week`, `last month`, `november`, `01/11 to 15/11`. "
            "Only you see my replies. The legal receipt is Secullum's."
        )
        return Message(title, [section(title, *lines), note(periods)])
