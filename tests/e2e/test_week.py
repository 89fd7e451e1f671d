"""A week in the life of a day worker and a night worker, with every DM that each of them gets.

On every day, days off too, the clock stops wherever either schedule could bring a reminder, so
that a stray message has its chance to appear.
"""

from datetime import date, timedelta

from sandbox.secullum import NIGHT
from tests.support.days import at, headlines, punch, set_preferences

MON, TUE, WED, THU, FRI, SAT, SUN, NEXT_MON = (date(2026, 4, 20 + n) for n in range(8))
HOLIDAY = TUE  # Tiradentes
STOPS = ("00:10", "03:10", "06:10", "08:10", "09:10", "13:10", "17:10", "17:25", "19:00", "22:10")


class Week:
    def __init__(self, world, *people):
        self.world = world
        self.heard = {person: [] for person in people}
        self._headlines = {}

    async def until(self, day, hour):
        clock, end = self.world.clock, at(day, hour)
        while (now := clock.local.replace(tzinfo=None)) < end:
            stops = (at(now.date() + timedelta(days), stop) for days in (0, 1) for stop in STOPS)
            clock.set(min(end, *(stop for stop in stops if stop > now)))
            await self.settle()

    async def settle(self):
        await self.world.settle()
        for person, heard in self.heard.items():
            for dm, line in zip(person.dms, headlines(person), strict=True):
                if line != self._headlines.get(dm):
                    edit = "(edit) " if dm in self._headlines else ""
                    heard.append(f"{self.world.clock.local:%d %H:%M} {edit}{line}")
                    self._headlines[dm] = line

    async def write(self, person, day, hour, words):
        await self.until(day, hour)
        await person.write(words)
        await self.settle()
        await self.world.wait(minutes=1, step=60)
        await self.settle()

    async def punch(self, person, day, *hours):
        for hour in hours:
            await self.until(day, hour)
            await punch(self.world, person)
            await self.settle()

    async def wall_punch(self, person, day, *hours):
        for hour in hours:
            await self.until(day, hour)
            self.world.secullum.wall_punch(self.world.record(person))

    async def click(self, person, day, hour, label):
        await self.until(day, hour)
        await person.click(person.dms[-1], label)
        await self.world.wait(minutes=1, step=60)
        await self.settle()

    async def approve(self):
        await self.settle()
        await self.world.hr.click(self.world.hr.dms[-1], "Aprovar")
        await self.settle()


async def test_a_week_of_a_day_worker_and_a_night_worker(world):
    world.clock.set(at(MON, "07:00"))
    world.secullum.holidays.add(HOLIDAY)
    ana, nelson = world.hire("Ana Ribeiro"), world.hire("Nélson Araújo", schedule=NIGHT)
    await world.start()
    week = Week(world, ana, nelson)

    # Monday: Ana punches in Slack. Nélson prefers the wall clock, and asks for a summary.
    await week.write(ana, MON, "08:00", "cheguei")
    await week.punch(ana, MON, "12:00", "13:00")
    await week.write(ana, MON, "17:00", "saindo")
    await set_preferences(nelson, {"Quero receber": ["A confirmação", "Avisos", "Um resumo"]})
    await week.wall_punch(nelson, MON, "21:58")
    # His shift runs into the holiday, and he forgets to come back from the break.
    await week.wall_punch(nelson, TUE, "02:00")
    await week.click(nelson, TUE, "03:12", "Registrar volta do intervalo")
    await week.wall_punch(nelson, TUE, "06:00")

    # Wednesday: Ana is late, asks for Friday off, and goes home without punching.
    await week.click(ana, WED, "08:15", "Registrar entrada")
    await ana.command("/ponto afastamento")
    leave = {"Tipo": "Folga do banco", "Primeiro dia": FRI, "Último dia": FRI}
    await (await ana.modal("Primeiro dia")).submit(leave)
    await week.approve()
    await week.punch(ana, WED, "12:00", "13:00")
    await week.wall_punch(nelson, WED, "22:00")
    await week.wall_punch(nelson, THU, "02:00", "03:00", "06:00")

    # Thursday: she mends it from the reminder, and later cuts her lunch short.
    await week.punch(ana, THU, "08:00")
    await week.until(THU, "08:30")
    ana.close_modals()
    await ana.click(ana.dms[-1], "Corrigir qua 22/04")
    await (await ana.modal("Motivo")).submit({"Horário": "17:05", "Motivo": "Esqueci a saída"})
    await week.approve()
    await week.punch(ana, THU, "12:00", "12:40", "17:00")

    # The bot restarts just after reminding Nélson, who misses Friday night's exit too.
    await week.until(THU, "22:10")
    await world.start()
    await week.click(nelson, THU, "22:25", "Registrar entrada")
    await week.wall_punch(nelson, FRI, "02:00", "03:00", "06:00", "22:00")
    await week.wall_punch(nelson, SAT, "02:00", "03:00")
    await week.click(nelson, SAT, "06:15", "Registrar saída")

    await week.punch(ana, NEXT_MON, "08:00")
    await week.until(NEXT_MON, "11:00")

    assert week.heard[ana] == [
        "20 08:00 Entrada às 08:00 · saída prevista 17:00",  # a typed message gets its own reply
        "20 08:01 Entrada às 08:00 · saída prevista 17:00",
        "20 12:01 (edit) Saída para o intervalo às 12:00 · volta prevista 13:00",
        "20 13:01 (edit) Volta do intervalo às 13:00 · saída prevista 17:00",
        "20 17:00 Saída às 17:00 · ≈ 08:00 trabalhadas",
        "20 17:01 (edit) Saída às 17:00 · ≈ 08:00 trabalhadas",
        "22 08:10 Ainda não vi sua entrada, prevista para as 08:00.",
        "22 08:16 Entrada às 08:15 · saída prevista 17:15",
        "22 08:16 Seu pedido (ausência, 24/04/2026) foi aprovado por @Helena Duarte.",
        "22 12:01 (edit) Saída para o intervalo às 12:00 · volta prevista 13:00",
        "22 13:01 (edit) Volta do intervalo às 13:00 · saída prevista 17:15",
        "22 17:25 Ainda não vi sua saída, prevista para as 17:15.",
        "22 19:00 Às 19:15 você chega ao limite de hora extra.",
        "23 08:01 Entrada às 08:00 · saída prevista 17:00",
        "23 08:10 Parece que faltou uma batida em qua 22/04.",
        "23 08:30 Seu pedido (correção de 22/04/2026) foi aprovado por @Helena Duarte.",
        "23 12:01 (edit) Saída para o intervalo às 12:00 · volta prevista 13:00",
        "23 12:41 (edit) Volta do intervalo às 12:40 · saída prevista 16:40",
        "23 13:10 Seu intervalo de qui 23/04 durou 00:40.",
        "23 17:01 (edit) Saída às 17:00 · ≈ 08:20 trabalhadas",
        "27 08:01 Entrada às 08:00 · saída prevista 17:00",
    ]
    # Of his wall clock's punches the bot knows too little to say when he can leave.
    assert week.heard[nelson] == [
        "21 03:10 Ainda não vi sua volta do intervalo, prevista para as 03:00.",
        "21 03:13 Volta do intervalo às 03:12",
        "23 22:10 Ainda não vi sua entrada, prevista para as 22:00.",
        "23 22:26 Entrada às 22:25 · saída prevista 06:25",
        "25 06:10 Ainda não vi sua saída, prevista para as 06:00.",
        "25 06:16 Saída às 06:15",
        "27 09:10 Sua semana, 20/04/2026 a 26/04/2026",
    ]
    assert "Total estimado: 27:40 de 28:00" in nelson.dms[-1].text
    assert len(world.hr.dms) == 2  # the two requests
    assert world.secullum.card(world.record(ana), WED) == ["08:15", "12:00", "13:00", "17:05"]
    assert world.secullum.calls.count("Batidas") <= 8 * 5  # a few a day, and the correction's
