from sandbox.riskmanager import RiskManagerStandIn


async def test_a_dismissal_becomes_an_event_and_a_blocked_user(live):
    rita = live.hire("Rita Lobo")
    async with RiskManagerStandIn() as risk:
        user = risk.add_person(rita.name, rita.email)
        await live.start(**risk.settings(), RISKMANAGER_OFFBOARDING="true")
        live.slack.patience = 60  # the directory is copied every ten seconds

        live.secullum.dismiss(live.record(rita))
        question = await live.hr.dm("Bloquear")
        await question.showing("Evento no Risk Manager")
        await live.hr.click(question, "Aprovar")
        await question.showing("bloqueado")

        assert (len(risk.events), user.status) == (1, "Blocked")
