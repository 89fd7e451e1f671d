"""Who may do what. A row is a try, who is allowed, and the proof that it worked for them."""

from collections.abc import Callable
from dataclasses import dataclass

from tests.e2e.access.office import REASON, Office
from tests.e2e.access.tries import Try, button, change, command, form, home_opened, shortcut

OWNER, HR, GUEST = {"owner"}, {"hr"}, {"guest"}
APPROVERS = {"manager", "hr"}
MANAGERS = APPROVERS | {"other manager"}
EMPLOYEES = MANAGERS | {"owner", "colleague"}
WORKSPACE = EMPLOYEES | GUEST


@dataclass(frozen=True)
class Row:
    attempt: Try
    allowed: set[str]
    shows: str = ""  # to whoever is allowed; `{name}` is their own
    changes: Callable | None = None  # of the office and that user: differs afterwards


def opened_by(role, text):
    return lambda office, _: office.form(office.people[role], text)


def clicked(role, action, value=None):
    """The form that a button opens."""

    async def opened(office, user):
        who = office.people[role]
        who.close_modals()
        await who.forge_click(action, await value(office, user) if callable(value) else value)
        await office.world.settle()
        return who.modals[-1]

    return opened


def tool(label, name=None):
    return lambda office, _: office.tool(label, name)


def own_punches(office, user):
    return len(office.world.punches(user))


def anas_leaves(office, _user):
    return office.leaves()


def anas_card(office, _user):
    return office.cards()


def dms_of(person):
    return lambda office, _: len(getattr(office, person).dms)


def a_leave(office, _user):
    day = office.free_day()
    return {"kind": "ATESTAD", "first_day": day, "last_day": day, "reason": REASON}


async def a_correction(office, _user):
    view = await office.form(office.ana, "/ponto corrigir ontem")
    return view, {"time": "17:00", "reason": REASON}


async def a_card_edit(office, user):
    view = await office.card_form(user)
    return view, {"time": "17:00", "reason": REASON}


PUNCHES = [
    Row(command("punch", "/ponto bater"), EMPLOYEES, "a caminho", own_punches),
    Row(button("punch"), EMPLOYEES, "a caminho", own_punches),
    Row(shortcut("punch"), EMPLOYEES, "a caminho", own_punches),
    Row(button("punch.page"), WORKSPACE),  # a link, whose click only wants an ack
    Row(button("punch.confirm", Office.repeated_punch), OWNER, "a caminho"),
    Row(button("punch.discard", Office.repeated_punch), OWNER, "descartad"),
    Row(button("punch.justify", Office.unjustified_punch), OWNER, "Justificativa"),
    Row(
        form("punch.justify", Office.justification_form, {"justification": REASON}),
        OWNER,
        "a caminho",
        own_punches,
    ),
]

OWN_DAY = [
    Row(command("help", "/ponto ajuda"), WORKSPACE, "/ponto bater"),
    Row(command("today", "/ponto"), EMPLOYEES, "Registrar"),
    Row(command("hours", "/ponto horas"), EMPLOYEES, "10/03"),
    Row(command("hours", "/ponto ontem"), EMPLOYEES, "10/03"),
    Row(command("unknown", "/ponto xyzzy"), WORKSPACE, "Não entendi"),
    Row(command("thanks", "/ponto obrigado"), WORKSPACE, "não registrou nada"),
    Row(command("about_another", "/ponto escala do Zeca"), WORKSPACE, "só faço isso para você"),
    Row(command("not_ours", "/ponto holerite"), WORKSPACE, "fale com o RH"),
    Row(command("my_manager", "/ponto meu gestor"), EMPLOYEES, "pedidos vão para"),
    Row(command("schedule", "/ponto meu horário"), EMPLOYEES, "Seu horário"),
    Row(command("holidays", "/ponto feriados"), EMPLOYEES, "Tiradentes"),
    Row(command("export", "/ponto exportar"), EMPLOYEES, ".csv"),
    Row(command("totals", "/ponto totais"), EMPLOYEES, "Faltas"),
    Row(command("balance", "/ponto saldo"), EMPLOYEES, "anco de horas"),
    Row(command("bank_statement", "/ponto extrato do banco"), EMPLOYEES, "mês a mês"),
    Row(button("bank.open"), EMPLOYEES, "mês a mês"),
    Row(command("pending", "/ponto pendencias"), WORKSPACE, "Slack"),
    Row(command("preferences", "/ponto preferencias"), EMPLOYEES, "[Salvar]"),
    Row(button("preferences.open"), EMPLOYEES, "[Salvar]"),
    Row(form("preferences", opened_by("owner", "/ponto preferencias")), EMPLOYEES, "salvas"),
    Row(home_opened(), WORKSPACE, "["),
    Row(button("home.refresh"), WORKSPACE, "["),
]

REQUESTS = [
    Row(command("leave", "/ponto afastamento"), EMPLOYEES, "Primeiro dia"),
    Row(button("leave.open"), EMPLOYEES, "Primeiro dia"),
    Row(form("leave", opened_by("owner", "/ponto afastamento"), a_leave), EMPLOYEES, "enviad"),
    Row(
        change("leave.redraw", opened_by("owner", "/ponto folga"), "last_day", "2026-03-13"),
        EMPLOYEES,
        "3 dias corridos",
    ),
    Row(command("my_leaves", "/ponto minhas férias"), EMPLOYEES, "[Pedir férias ou folga]"),
    Row(command("leave_balance", "/ponto saldo de férias"), EMPLOYEES, "Quem tem é o RH"),
    Row(button("leave.cancel", Office.own_leave), EMPLOYEES, "continua valendo"),
    Row(form("leave.cancel", Office.own_cancellation_form), EMPLOYEES, "enviad"),
    Row(button("request.approve", Office.leave_request), APPROVERS, "aprovado", anas_leaves),
    Row(button("request.refuse", Office.leave_request), APPROVERS, "[Recusar]"),
    Row(
        form("request.refuse", Office.refusal_form, {"reason": REASON}),
        APPROVERS,
        "recusado por @{name}",
        dms_of("ana"),
    ),
    Row(command("approvals", "/ponto aprovações"), WORKSPACE, "["),
    Row(button("queue.page", "0"), WORKSPACE, "["),
    Row(button("queue.approve", Office.shown_together), APPROVERS, "aprovado", anas_leaves),
    Row(command("deputy", "/ponto substituto"), MANAGERS, "ubstituto"),
    Row(
        form("deputy", opened_by("manager", "/ponto substituto"), lambda o, _: {"person": o.caio}),
        MANAGERS - HR,
        "decide por você",
        dms_of("caio"),
    ),
    Row(button("deputy.remove"), MANAGERS - HR, "não tem substituto", dms_of("caio")),
    Row(button("request.withdraw", Office.leave_request), OWNER, "ausência"),
    Row(button("request.approve", Office.link_request), HR, "aprovado", dms_of("newcomer")),
    Row(command("link", "/ponto vincular"), GUEST, "CPF"),
    Row(button("link.open"), GUEST, "CPF"),
    Row(
        form(
            "link",
            opened_by("guest", "/ponto vincular"),
            lambda office, _: {"number": office.world.record(office.ana).cpf},
        ),
        GUEST,
        "enviad",
        lambda office, _: [it.text for it in office.world.hr.dms],
    ),
]

CORRECTIONS = [
    Row(command("correct", "/ponto corrigir ontem"), EMPLOYEES, "Horário"),
    Row(command("excuse", "/ponto justificar 09/03"), EMPLOYEES, "Justificativa"),
    Row(command("undo", "/ponto desfazer"), EMPLOYEES, "O que fazer"),
    Row(button("correction.open", "2026-03-10"), EMPLOYEES, "Horário"),
    Row(
        change("correction.redraw", opened_by("owner", "/ponto corrigir"), "day", "2026-03-09"),
        OWNER,
        "seg 09/03",
    ),
    Row(form("correction", a_correction), OWNER, "enviad"),
    Row(button("request.approve", Office.correction_request), APPROVERS, "aprovado", anas_card),
    Row(button("correction.amend", Office.any_correction), APPROVERS, "Em vez de"),
    Row(
        form("correction.amend", Office.amendment_form, {"time": "17:10"}),
        APPROVERS,
        "alterou",
        anas_card,
    ),
    Row(command("card", "/ponto cartão <@{}> ontem", about=lambda o, _: o.ana.id), HR, "13:00"),
    Row(button("correction.entered", Office.task_for_hr), HR, "lançado por"),
    Row(button("card.open"), HR, "Pessoa"),
    Row(change("card.redraw", Office.card_form, "day", "2026-03-09"), HR, "Ana Ribeiro, seg"),
    Row(form("card", a_card_edit), HR, "Ana Ribeiro", anas_card),
]

TEAMS = [
    Row(command("team", "/ponto equipe"), MANAGERS, "Equipe"),
    Row(command("team", "/ponto equipe vendas"), APPROVERS, "Ana Ribeiro"),
    Row(button("team.open"), MANAGERS, "Equipe"),
    Row(button("team.page", "1 vendas"), APPROVERS, "Ana Ribeiro"),
    Row(command("team", "/ponto equipe ontem"), MANAGERS, "Equipe em"),
    Row(command("calendar", "/ponto calendário"), MANAGERS, "Calendário da equipe"),
    Row(button("calendar.page", "1 2026-04-01 2026-04-30"), MANAGERS, "Tiradentes"),
    Row(button("calendar.file", "2026-04-01 2026-04-30"), MANAGERS, ".ics"),
    Row(command("closing", "/ponto fechamento ontem"), MANAGERS, ".csv"),
    Row(button("closing.open", "ontem"), MANAGERS, ".csv"),
    Row(button("closing.mail", Office.closing_button), MANAGERS, "Listas enviadas"),
    Row(command("team_report", "/ponto relatório equipe ontem"), MANAGERS, ".xlsx"),
    Row(command("team_report", "/ponto relatório vendas"), APPROVERS, "Ana Ribeiro"),
    Row(button("report.page", "1 2026-03-09 2026-03-10 vendas"), APPROVERS, "Ana Ribeiro"),
    Row(button("report.cancel", "0"), MANAGERS, "não vou mais"),
    Row(command("team_export", "/ponto exportar todos"), MANAGERS, ".csv"),
    Row(command("managers", "/ponto gestores"), HR, "Departamento"),
    Row(button("managers.open"), HR, "Departamento"),
    Row(
        form("managers.pick", opened_by("hr", "/ponto gestores"), {"department": "Vendas"}),
        HR,
        "@Marcos Tavares",
    ),
    Row(
        form("managers.save", Office.managers_form, lambda o, _: {"managers": [o.world.hr]}),
        HR,
        "@Helena Duarte",
    ),
]

ONE_PERSON = [
    *(
        Row(command(f"their_{name}", f"/ponto {words} Ribeiro"), APPROVERS, "Ana Ribeiro")
        for name, words in (
            *(("today", "hoje"), ("hours", "horas"), ("export", "exportar")),
            *(("totals", "totais"), ("balance", "saldo")),
        )
    ),
    Row(button("person.open", lambda o, _: str(o.world.record(o.ana).id)), APPROVERS, "Ana Rib"),
]

FEBRUARY = "2026-02-01 2026-02-28"
MONTH = [
    Row(button("closing.refresh", FEBRUARY), MANAGERS, "Fechamento"),
    Row(button("closing.statements", FEBRUARY), HR, "Vou enviar"),
    Row(
        form("closing.statements", clicked("hr", "closing.statements", FEBRUARY)),
        HR,
        "Extratos a caminho",
        dms_of("ana"),
    ),
    Row(button("closing.replies", f"0 {FEBRUARY}"), HR, "Ana Ribeiro"),
    Row(button("closing.remind", FEBRUARY), HR, "Lembretes enviados", dms_of("ana")),
    Row(button("statement.contest", Office.statement), OWNER, "Recado ao RH"),
    Row(
        form(
            "statement.contest",
            clicked("owner", "statement.contest", Office.statement),
            {"note": REASON},
        ),
        OWNER,
        "Enviei seu recado",
        lambda office, _: len(office.world.hr.dms),
    ),
    Row(button("statement.confirm", Office.statement), OWNER, "Você conferiu"),
    Row(button("closing.reopen", FEBRUARY), HR, "está aberto"),
    Row(button("closing.close", FEBRUARY), HR, "pode reabri-lo"),
    Row(form("closing.close", clicked("hr", "closing.close", FEBRUARY)), HR, "está fechado"),
    Row(button("hr.settlement"), HR, "Próximo acerto"),
    Row(
        form("hr.settlement", clicked("hr", "hr.settlement"), {"day": "2026-12-31"}),
        HR,
        "31/12/2026",
    ),
]

HR_TOOLS = [
    Row(command("hr", "/ponto rh"), HR, "[Lançar ausência]"),
    Row(command("unlinked", "/ponto vínculos"), HR, "Ulisses Paiva"),
    Row(button("hr.unlinked"), HR, "Ulisses Paiva"),
    Row(button("hr.unlinked_page", "1"), HR, "Ulisses Paiva"),
    Row(button("hr.file_leave"), HR, "Nome ou"),
    Row(button("hr.cancel_leave"), HR, "Nome ou"),
    Row(button("hr.link"), HR, "Nome ou"),
    Row(button("hr.unlink"), HR, "Nome ou"),
    Row(form("hr.search", tool("Lançar ausência"), {"name": "ribeiro"}), HR, "Ana Ribeiro"),
    Row(
        form(
            "hr.pick",
            tool("Lançar ausência", "a"),
            lambda office, _: {"person": str(office.world.record(office.ana).id)},
        ),
        HR,
        "Primeiro dia",
    ),
    Row(form("hr.file_leave", tool("Lançar ausência", "ribeiro"), a_leave), HR, "", anas_leaves),
    Row(command("file_leave", "/ponto férias da Ribeiro"), HR, "sem aprovação"),
    Row(
        change("hr.redraw_leave", tool("Lançar ausência", "ribeiro"), "last_day", "2026-03-13"),
        HR,
        "3 dias corridos",
    ),
    Row(form("hr.cancel_leave", Office.cancellation_form), HR, "", anas_leaves),
    Row(button("holiday.yes", Office.holiday_question), HR, "respondeu que"),
    Row(button("holiday.no", Office.holiday_question), HR, "respondeu que"),
    Row(button("hr.exempt"), HR, "Nome ou"),
    Row(form("hr.exempt", tool("Dispensar do ponto", "caio")), HR, "Caio Nunes"),
    Row(button("hr.schedules"), HR, "Horários e a jornada"),
    Row(button("hr.welcome"), HR, "[Enviar]"),
    Row(form("hr.welcome", tool("boas-vindas")), HR, "", dms_of("ana")),
    Row(form("hr.unlink", tool("Desvincular alguém", "caio")), HR, "Caio Nunes", dms_of("caio")),
    Row(
        form("hr.link", tool("Vincular alguém", "caio"), lambda o, _: {"account": o.caio}),
        HR,
        "Caio Nunes",
        dms_of("caio"),
    ),
]

RISK_MANAGER = [
    Row(command("risk.help", "/risco ajuda"), WORKSPACE, "/risco conectar"),
    Row(command("risk.connect", "/risco conectar"), WORKSPACE, "[Entrar]"),
    Row(button("risk.connect"), WORKSPACE, "[Entrar]"),
    # Only Ana is connected yet, and her account must serve nobody else.
    Row(command("risk.open", "/risco evento {}", about=Office.event_of), OWNER, "Acessos de"),
    Row(button("risk.open", Office.event_of), OWNER, "Acessos de"),
    Row(command("risk.events", "/risco", about=Office.event_of), WORKSPACE, "Acessos de {name}"),
    Row(
        form("risk.change", Office.event_form, {"comment": REASON}),
        WORKSPACE,
        "",
        lambda office, user: (
            office.event.fields.get("LastUpdatedBy") == office.site.people[user].login
        ),
    ),
    Row(command("risk.query", "/risco consulta atrasados"), WORKSPACE, "EVT77"),
    Row(button("risk.query", "atrasados"), WORKSPACE, "EVT77"),
    Row(command("risk.disconnect", "/risco desconectar"), WORKSPACE, "esconectad"),
    Row(
        button("risk.block", Office.offboarding),
        HR,
        "bloqueado",
        lambda office, _: office.site.people[office.leaver].status,
    ),
    Row(button("risk.keep", Office.offboarding), HR, "recusou"),
]

TABLE = {
    "punches": PUNCHES,
    "own day": OWN_DAY,
    "requests": REQUESTS,
    "corrections": CORRECTIONS,
    "teams": TEAMS,
    "one person": ONE_PERSON,
    "month": MONTH,
    "hr tools": HR_TOOLS,
    "risk manager": RISK_MANAGER,
}
