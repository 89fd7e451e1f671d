"""Opening Home, and its button to refresh."""

from handlers.home.views import REFRESH
from handlers.kit.call import Call
from handlers.kit.routes import Access, Routes
from ponto.home.homes import Homes


def register(routes: Routes, homes: Homes) -> None:
    @routes.action(REFRESH, Access.ANYONE, is_query=True)
    async def refresh(call: Call) -> None:
        await homes.open(call.actor, call.received_at)

    @routes.event("app_home_opened", Access.ANYONE, is_query=True)
    async def opened(call: Call) -> None:
        if call.body["event"].get("tab") == "home":  # it also fires for the Messages tab
            await refresh(call)
