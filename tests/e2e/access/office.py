"""The people who try each route, and the real things that their tries point at."""

from datetime import date, timedelta

from handlers.requests.lists import Selection
from ponto.reminders.holidays import judge
from ponto.reminders.notices import Turnout
from ponto.requests.model import version_of
from sandbox.secullum import Demands
from store.core.schema import metadata
from store.requests import requests
from store.requests.requests import RequestState
from tests.corrections import steps as corrections
from tests.corrections.steps import TUESDAY
from tests.leaves.test_requests import ask as ask_for_leave
from tests.people.test_hr_tools import open_tool
from tests.team.month import statements

REASON = "Cirurgia no joelho"
RISK = {"RISKMANAGER_OFFBOARDING": "true"}


class Office:
    """Ana owns whatever is pointed at. Marcos manages her and Bruno; Olga manages Caio."""

    def __init__(self, site):
        self.site, self.world, self.risk = site, site.world, site.risk
        world, slack = self.world, self.world.slack
        self.ana = site.hire("Ana Ribeiro", department="Vendas", structure="Sul")
        self.caio = site.hire("Caio Nunes", department="Compras", structure="Norte")
        self.people = {
            "owner": self.ana,
            "colleague": site.hire("Bruno Siqueira", department="Vendas", structure="Sul"),
            "other manager": site.hire("Olga Prado", department="Diretoria", structure="Norte"),
            "manager": site.hire("Marcos Tavares", department="Diretoria", structure="Sul"),
            "hr": world.hr,
            "guest": slack.add_user("Gil Matos", email="gil@example.com", guest=True),
            "outsider": slack.add_user("Otto Braga", email=self.ana.email, team_id="TELSEWHERE"),
        }
        for role in ("hr", "guest"):
            user = self.people[role]
            site.people[user] = self.risk.add_person(user.name, user.email)
        for structure, role in (("Sul", "manager"), ("Norte", "other manager")):
            world.secullum.add_structure(structure, [world.record(self.people[role])])
        self.unlinked = world.secullum.hire("Ulisses Paiva", email="")
        self.risk.add_query("Atrasados", [{"EventID": "EVT77"}])
        corrections.work(world, self.ana, "08:00", "12:00", "13:00")
        self._last_day_off = date(2026, 5, 3)
        self._day_to_mend = date(2026, 3, 7)

    async def start(self):
        await self.site.start(**RISK)

    async def footprint(self):
        """All that a refused try must leave alone, here and in the other systems."""
        tables = metadata.tables.keys() - {"members"}  # Slack's profiles

        def stored(tx):
            return {it: set(tx.connection.exec_driver_sql(f"SELECT * FROM {it}")) for it in tables}

        rows = await self.world.bot.core.context.db.read(stored)
        writes = [call for call in self.risk.calls if call.method != "GET"]
        return rows | {"Secullum": len(self.world.secullum.calls), "Risk Manager": len(writes)}

    def free_day(self):
        self._last_day_off += timedelta(days=1)
        return self._last_day_off

    def leaves(self, user=None):
        return list(self.world.secullum.leaves(self.world.record(user or self.ana)))

    def cards(self):
        return [corrections.card(self.world, self.ana, day) for day in (self._day_to_mend, TUESDAY)]

    async def form(self, user, command):
        user.close_modals()
        await user.command(command, escape=False)
        await self.world.settle()
        return user.modals[-1]

    async def repeated_punch(self, _user):
        await self.world.say(self.ana, "/ponto bater")
        return _value(await self.world.say(self.ana, "/ponto bater"), "punch.confirm")

    async def unjustified_punch(self, _user):
        if not self.world.secullum.demands.justification:
            self.world.secullum.demands = Demands(justification=True)
            await self.start()
        await self.world.wait(minutes=2, step=120)
        return _value(await self.world.say(self.ana, "/ponto bater"), "punch.justify")

    async def justification_form(self, user):
        await self.unjustified_punch(user)
        return self.ana.modals[-1]

    async def leave_request(self, _user):
        day = self.free_day()
        sent = await ask_for_leave(self.ana, day, day, "Atestado", REASON)
        return _value(sent.view, "request.withdraw")

    async def own_leave(self, user):
        """Each has one on the same new day, so a try can reach only their own."""
        day = self.free_day()
        for person in dict.fromkeys([self.ana, user]):
            self.world.secullum.add_leave(self.world.record(person), day, day)
        return f"{day}/{day}"

    async def own_cancellation_form(self, user):
        self.ana.close_modals()
        await self.ana.forge_click("leave.cancel", await self.own_leave(user))
        return await self.ana.modal("continua valendo")

    async def correction_request(self, _user):
        self._day_to_mend -= timedelta(days=1)
        corrections.work(self.world, self.ana, "08:00", "12:00", "13:00", day=self._day_to_mend)
        sent = await corrections.ask(self.ana, "17:00", command=f"corrigir {self._day_to_mend}")
        return _value(sent.view, "request.withdraw")

    async def shown_together(self, user):
        """The value of a button that approves a new request from a list."""
        request_id = int(await self.leave_request(user))
        row = await self.world.bot.core.context.db.read(lambda tx: requests.get(tx, request_id))
        return Selection({request_id: version_of(row.details)}, start=0).value

    async def any_correction(self, user):
        """One that is waiting already, if there is one: the open period has few days."""
        waiting = await self.world.bot.core.context.db.read(
            lambda tx: requests.in_state(tx, RequestState.PENDING, kind="correction")
        )
        latest = [it for it in waiting if it.details["day"] == str(self._day_to_mend)]
        return str(latest[0].id) if latest else await self.correction_request(user)

    async def amendment_form(self, user):
        user.close_modals()
        await user.forge_click("correction.amend", await self.any_correction(user))
        return await user.modal("Em vez de")

    async def task_for_hr(self, _user):
        self._day_to_mend -= timedelta(days=7)
        monday = self._day_to_mend - timedelta(days=self._day_to_mend.weekday())
        form = await self.form(self.ana, f"/ponto justificar atraso {monday:%d/%m/%Y} 09:00")
        request = _value((await form.submit({"reason": REASON})).view, "request.withdraw")
        await self.world.hr.forge_click("request.approve", request)
        await self.world.settle()
        return request

    async def link_request(self, _user):
        self.newcomer = self.world.slack.add_user("Ulisses Paiva")
        form = await self.form(self.newcomer, "/ponto vincular")
        return _value((await form.submit({"number": self.unlinked.cpf})).view, "request.withdraw")

    async def refusal_form(self, user):
        self.world.hr.close_modals()
        await self.world.hr.forge_click("request.refuse", await self.leave_request(user))
        return await self.world.hr.modal()

    async def card_form(self, _user):
        return await self.form(self.world.hr, f"/ponto cartão <@{self.ana.id}> ontem")

    async def managers_form(self, _user):
        form = await self.form(self.world.hr, "/ponto gestores")
        return (await form.submit({"department": "Compras"})).view

    async def tool(self, label, name=None):
        await open_tool(self.world, label, name)
        await self.world.settle()
        return self.world.hr.modals[-1]

    async def cancellation_form(self, _user):
        if not self.leaves():
            self.world.secullum.add_leave(self.world.record(self.ana), *[self.free_day()] * 2)
        form = await self.tool("Cancelar ausência", "ribeiro")
        [menu] = form.fields
        return form, {menu.label: menu.options[0]}

    async def closing_button(self, _user):
        return _value(
            await self.world.say(self.world.hr, "/ponto fechamento ontem"), "closing.mail"
        )

    async def holiday_question(self, _user):
        """The state that a crowd of absent people would leave. Gives its buttons' value."""
        core, day = self.world.bot.core, self.free_day()
        nobody = [Turnout(company="", due=5, punched=0)]
        await core.context.db.write(lambda tx: judge(tx, core.context, day, nobody))
        await self.world.settle()
        return _value(self.world.hr.dms[-1], "holiday.no")

    async def statement(self, _user):
        return _value(statements(self.ana)[-1], "statement.contest")

    async def event_of(self, user):
        if user.id not in await self.site.connected():
            await self.site.connect(user)
        self.event = self.site.assign(user, f"Acessos de {user.name}")
        return self.event.code

    async def event_form(self, user):
        return await self.form(user, f"/risco evento {await self.event_of(user)}")

    async def offboarding(self, _user):
        self.leaver = self.site.hire(f"Rita Lobo {len(self.site.people)}")
        await self.world.refresh()
        self.world.secullum.dismiss(self.world.record(self.leaver))
        await self.world.refresh()
        return _value(await self.world.hr.dm(self.leaver.name), "risk.block")


def _value(surface, action):
    buttons = (surface.button(label)[1] for label in surface.buttons)
    return next(it["value"] for it in buttons if it["action_id"] == action)
